/** Every time limit of a shutdown, in ms. `tidying`, `link` and `wire` follow each other, and together fit into `node`. */
export const CLOSING = {
  /** For an operation of several jobs that has been stopped, and has something to put back. */
  tidying: 300,
  /** For a running job, the stop of a stream and the last commands together. */
  link: 1200,
  /** In place of `link` while a pulse is still on: a horn that stays on is worse than a slow deploy. */
  linkWithPulse: 5000,
  /** For a socket or a serial port to send what is left, and let go. */
  wire: 250,
  /** For a flow node, which then lets the deploy go on whatever is left to do. */
  node: 1800,
};
