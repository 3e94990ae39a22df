/** A request that cannot be met. The session is as it was, and the message is for the user. */
export class DebugError extends Error {
  override readonly name = 'DebugError';
}

/** For counts, indexes and addresses, which a caller in JavaScript or an editor may get wrong. */
export function requireCounts(numbers: Readonly<Record<string, number>>): void {
  for (const [name, number] of Object.entries(numbers)) {
    if (!Number.isSafeInteger(number) || number < 0)
      throw new DebugError(`'${name}' must be a whole number from 0, not ${number}`);
  }
}
