/** All that passes between the preload and the shell. */
export const CHANNELS = {
  command: 'command',
  closing: 'closing',
  flushed: 'flushed',
  saveFile: 'save-file',
} as const;
