/** The text of the progress line that the terminal shows now. */
let shownText = '';

function show(text: string): void {
  if (text === shownText) return;
  shownText = text;
  process.stderr.write(`\x1b[K${text}\r`);
}

/** Only a terminal shows it, so that a log holds nothing but notes. A share of one removes it. */
export function showProgress(path: string, share: number): void {
  if (!process.stderr.isTTY) return;
  show(share < 1 ? `${Math.floor(100 * share)} % ${path}`.slice(0, (process.stderr.columns || 80) - 1) : '');
}

/** Call it before printing, since a shorter line would leave the end of the progress line standing. */
export function clearProgress(): void {
  show('');
}
