import { CancelledError } from '../../../core/errors.ts';
import { bytes } from '../../api/client.ts';
import { requireSaved, useSaving } from '../../api/saving.ts';
import { tell } from '../../controls/messages.ts';
import { saveFile } from './save-file.ts';

/** Saves a file that the workstation makes from the stored study. It goes on when its dialog or its study is closed. */
export async function saveMade(name: string, make: () => Parameters<typeof bytes>[0]): Promise<void> {
  const count = (by: number): void =>
    useSaving.setState(({ filesInMaking }) => ({ filesInMaking: filesInMaking + by }));
  count(1);
  try {
    await requireSaved();
    await saveFile(name, await bytes(make()));
  } catch (error) {
    if (!(error instanceof CancelledError)) throw error;
    tell('warning', `“${name}” was not saved, since its job was cancelled.`);
  } finally {
    count(-1);
  }
}
