import { app } from 'electron';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { z } from 'zod';
import type { Launch } from './launch.ts';

const handoverSchema = z.object({ paths: z.array(z.string()) });

/** Takes the function that opens the files of this launch, and of each later one. */
export type OnOpen = (open: (paths: string[]) => void) => void;

/** Makes this the library's one window. Null if it has one already, which is then handed this launch's files. */
export function claimInstance({ databasePath, paths }: Launch): OnOpen | null {
  // Electron's lock belongs to the profile folder, so a folder for each library gives a window for each.
  const library = createHash('sha256').update(databasePath).digest('hex').slice(0, 16);
  app.setPath('userData', join(app.getPath('userData'), 'profiles', library));
  if (!app.requestSingleInstanceLock({ paths })) return null;

  const waiting = [...paths];
  let open = (more: string[]): void => void waiting.push(...more);
  app.on('second-instance', (_event, _args, _folder, data) => open(handoverSchema.safeParse(data).data?.paths ?? []));
  // macOS sends files as events, the first of them before the app is ready.
  app.on('open-file', (event, path) => {
    event.preventDefault();
    open([path]);
  });
  return (listener) => {
    open = listener;
    if (waiting.length > 0) open(waiting);
  };
}
