import { type ReactElement, useEffect, useState } from 'react';
import { attempt } from '../../controls/messages.ts';
import { droppedFiles } from './choose-files.ts';
import { importFiles, useImports } from './import-store.ts';
import styles from './import.module.css';

async function importDropped(transfer: DataTransfer): Promise<void> {
  const files = await droppedFiles(transfer);
  if (files.length === 0) throw new Error('There are no files in what was dropped. Drop scans, or a folder of them.');
  await importFiles(files);
}

/** Takes files that are dropped anywhere in the window, and shows that they are being read. */
export function DropZone(): ReactElement | null {
  const [isOver, setOver] = useState(false);
  const uploads = useImports((imports) => imports.uploads);
  useEffect(() => {
    const follow = (event: DragEvent): void => {
      const { type, dataTransfer, relatedTarget } = event;
      if (!dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setOver(type === 'dragover' || (type === 'dragleave' && relatedTarget !== null));
      if (type === 'drop') attempt(() => importDropped(dataTransfer));
    };
    const listening = new AbortController();
    for (const type of ['dragover', 'dragleave', 'drop'] as const) addEventListener(type, follow, listening);
    return () => listening.abort();
  }, []);
  if (isOver) return <div className={styles.drop}>Drop files or folders to import them</div>;
  if (uploads === 0) return null;
  return (
    <div className={styles.reading} role="status">
      Reading {uploads === 1 ? 'one file' : `${uploads} files`}…
      <progress aria-label="Importing" />
    </div>
  );
}
