import { traceOf } from '../../core/errors.ts';
import { api, json } from '../api/client.ts';
import { saveFile } from '../features/export/save-file.ts';

/** An error that comes back with every frame would fill the log with one fault. */
const logged = new Set<string>();

export function logError(error: unknown): void {
  const trace = traceOf(error);
  const key = JSON.stringify(trace);
  if (logged.has(key)) return;
  logged.add(key);
  api.log.$post({ json: trace }).catch(() => undefined);
}

export function logUncaughtErrors(): void {
  addEventListener('error', ({ error }) => error && logError(error));
  addEventListener('unhandledrejection', ({ reason }) => logError(reason));
}

export async function saveErrorLog(): Promise<void> {
  await saveFile('ZeroPhase error log.txt', await json(api.log.$get()));
}
