/** A broken invariant: emucc's fault, never the user's. */
export class InternalError extends Error {
  constructor(stage: string, message: string) {
    super(`internal error in ${stage}: ${message}`);
    this.name = 'InternalError';
  }
}
