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

/** An error's class and stack, without its message, which may quote a subject, a note or a file's name. */
export interface Trace {
  kind: string;
  frames: string[];
}

export function traceOf(error: unknown): Trace {
  if (!(error instanceof Error)) return { kind: `thrown ${typeof error}`, frames: [] };
  const code = 'code' in error && /^[A-Z_]+$/.test(String(error.code)) ? ` ${String(error.code)}` : '';
  const lines = (error.stack ?? '').replace(error.message, '').split('\n');
  const frames = lines.map((line) => line.trim()).filter((line) => /^at .*:\d+\)?$|@.*:\d+:\d+$/.test(line));
  const inner = error.cause instanceof Error ? traceOf(error.cause) : null;
  return {
    kind: error.name + code,
    frames: inner ? [...frames, `caused by ${inner.kind}`, ...inner.frames] : frames,
  };
}
