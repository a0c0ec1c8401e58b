import { CaenError } from '../errors';

const RECONNECT = 'Redeploy the notification node, or restart the reader to clear its channels and triggers.';
const CLOSER = 'Bring the tag closer or raise the power.';
const NOT_HERE = 'Check that this model and its firmware have the command.';

/** Result code → error code, and a sentence that says what to try. */
export const RESULTS: Record<number, readonly [code: string, advice: string]> = {
  100: ['CHANNEL_NAME_EXISTS', 'A channel of that name exists. Deallocate it or choose another name.'],
  101: ['ADDRESS_IN_USE', 'Another channel has that address. Deallocate it or choose another port.'],
  102: ['UNKNOWN_ERROR', 'The reader gave no cause. Try again, and restart the reader if it goes on.'],
  103: ['BAD_CHANNEL', 'The channel is not valid. Check its name with GetChannels.'],
  104: ['BAD_SOURCE_NAME', 'The reader has no such source. Try Source_0.'],
  105: ['BAD_CHANNEL_NAME', 'The channel name is not valid. Use a short name of letters and digits.'],
  106: ['TOO_MANY_CHANNELS', 'No more channels fit. Deallocate one.'],
  107: ['TOO_MANY_SOURCES', 'No more sources fit. Remove one from the channel.'],
  109: ['SOURCE_NOT_IN_CHANNEL', 'The source is not in that channel. Add it first.'],
  110: ['BAD_TIMER', 'The timer is not valid. Try a longer period.'],
  111: ['TRIGGER_NAME_EXISTS', 'A trigger of that name exists. Deallocate it or choose another name.'],
  112: ['TOO_MANY_TRIGGERS', 'No more triggers fit. Deallocate one.'],
  113: ['BAD_TRIGGER', 'The trigger is not valid. Check its timer and input line.'],
  114: ['BAD_ADDRESS', 'The address is not valid. Give an IPv4 address.'],
  115: ['BAD_PROTOCOL', 'The reader does not have that protocol. Try EPC_C1G2.'],
  116: ['BAD_PORT', 'The port is not valid. Choose another.'],
  117: ['CANNOT_CONNECT', 'The reader cannot reach the notification address. Check it, and the firewall of this host.'],
  118: ['BAD_TRIGGER_NAME', 'The trigger name is not valid. Use a short name of letters and digits.'],
  119: ['BAD_TIME', 'The time is not valid. Write it as YYYY-MM-DD HH:MM:SS.'],
  120: ['SOURCE_NOT_FOUND', 'The source was not found. Try Source_0.'],
  121: ['TRIGGER_NOT_FOUND', 'The trigger was not found. Check its name with GetTriggers.'],
  122: ['CHANNEL_NOT_FOUND', 'The channel was not found. Check its name with GetChannels.'],
  123: ['BAD_READ_POINT', 'The reader has no such antenna. Try Ant0.'],
  124: ['CHANNEL_BUSY', 'The channel is in use. Remove its sources and triggers first.'],
  125: ['TRIGGER_BUSY', 'The trigger is in use. Remove it from its sources and channels first.'],
  126: ['FILE_SYSTEM_ERROR', 'The reader could not use its own storage. Restart it.'],
  127: ['INVALID_COMMAND', `The reader does not know the command. ${NOT_HERE}`],
  128: ['BAD_PARAMETER_VALUE', "A value is out of the reader's range. Check it against the model's manual."],
  129: ['NOTIFICATION_SERVER_NOT_READY', `The notification server is not ready. ${RECONNECT}`],
  183: ['POWER_OUT_OF_RANGE', "The power is outside this model's range. Choose a value in mW that its manual allows."],
  200: [
    'INVALID_PARAMETER',
    'For a tag this most often means a wrong or missing access password. Otherwise check the parameters.',
  ],
  201: ['SOURCE_DISABLED', 'The source is disabled. Give it an antenna in the reader settings.'],
  202: ['TAG_NOT_PRESENT', `The tag did not answer. Check the EPC and the source. ${CLOSER}`],
  203: ['WRITE_FAILED', `The write failed. Writing needs more power than reading. ${CLOSER}`],
  204: ['READ_FAILED', `The read failed. ${CLOSER}`],
  205: ['BAD_TAG_ADDRESS', "That is beyond the tag's memory. Check the bank, the address and the length."],
  206: ['INVALID_FUNCTION', `The function is not available. ${NOT_HERE}`],
  207: ['SELECT_FAILED', `The tag could not be selected. Check the mask. ${CLOSER}`],
  209: ['TAG_LOCKED', "That memory is locked. Give the tag's access password; a permanent lock cannot be opened."],
  210: ['UNSUPPORTED', `It failed, or the reader or the tag does not support it. ${NOT_HERE}`],
  211: ['INSUFFICIENT_POWER', `The tag gets too little power. ${CLOSER}`],
  212: ['TAG_ERROR', 'The tag reported an error without a cause. Check the password and the address.'],
  213: ['KILL_FAILED', 'The kill failed. Check the kill password: a tag whose kill password is zero cannot be killed.'],
  214: ['CHANNELS_FULL', 'All channels are taken. Deallocate one.'],
  215: ['ANTENNA_MATCHING_FAILED', 'The antenna could not be matched. Check its cable and connector.'],
};

/** How a model says that it does not have a command. */
export const UNSUPPORTED = ['INVALID_COMMAND', 'INVALID_FUNCTION', 'UNSUPPORTED'];

export function resultError(command: string, resultCode: number): CaenError {
  const [code, advice] = RESULTS[resultCode] ?? ['READER_ERROR', "Look the number up in the model's manual."];
  return new CaenError(code, `${command} failed with result ${resultCode}. ${advice}`, { resultCode });
}
