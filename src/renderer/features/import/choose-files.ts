/** What systems leave in folders, and nobody means to import. */
const HIDDEN = /^(\.|__MACOSX$)/;

export interface ChosenFile {
  /** With the folders below the one that was chosen, since they keep a series together. */
  name: string;
  file: File;
}

/** Asks the user for files. Gives none if they think better of it. */
export function chooseFiles(isFolder: boolean): Promise<ChosenFile[]> {
  const input = Object.assign(document.createElement('input'), {
    type: 'file',
    multiple: true,
    webkitdirectory: isFolder,
  });
  return new Promise((resolve) => {
    input.onchange = (): void =>
      resolve([...(input.files ?? [])].map((file) => ({ name: file.webkitRelativePath || file.name, file })));
    input.oncancel = (): void => resolve([]);
    input.click();
  });
}

async function filesBelow(entry: FileSystemEntry): Promise<ChosenFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ name: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const children: FileSystemEntry[] = [];
  // A reader gives a hundred entries at a time.
  for (let count = -1; count < children.length;) {
    count = children.length;
    children.push(...(await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject))));
  }
  const visible = children.filter(({ name }) => !HIDDEN.test(name));
  return (await Promise.all(visible.map(filesBelow))).flat();
}

/** It must be called during the drop, after which the items are gone. */
export async function droppedFiles({ items }: DataTransfer): Promise<ChosenFile[]> {
  const found = [...items].map((item) => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    if (entry?.isDirectory) return filesBelow(entry);
    return file ? [{ name: file.name, file }] : [];
  });
  return (await Promise.all(found)).flat();
}
