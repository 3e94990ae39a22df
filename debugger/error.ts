/** A request that cannot be met. The session is as it was, and the message is for the user. */
export class DebugError extends Error {
  override readonly name = 'DebugError';
}
