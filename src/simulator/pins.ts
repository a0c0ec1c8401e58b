// The pins of a simulated reader. In each register, bit n is pin n.
import type { Habits } from './models';

export const allPins = ({ pins }: Habits) => 2 ** pins - 1;

/** The levels of pins that nothing drives. */
export const idleLevels = (habits: Habits) => (habits.idleHigh ? allPins(habits) : 0);

/** Pins 2 and 3 are outputs, unless the model starts with inputs alone. */
export const initialDirection = ({ inputsAfterReset }: Habits) => (inputsAfterReset ? 0 : 0b1100);
