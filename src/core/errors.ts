/** Something that the user can put right. The message is one line, and names the cause and the remedy. */
export class InputError extends Error {
  override name = 'InputError';
}

/** Thrown out of a progress callback to stop the work that called it. */
export class CancelledError extends Error {
  override name = 'CancelledError';

  constructor() {
    super('The job was cancelled.');
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
