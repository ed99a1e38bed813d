import { InputError } from '../../core/errors.ts';

/** Text from a file, free of the control characters that would break a line or steer a terminal. */
export function singleLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]+/gu, ' ');
}

/** The same, made short enough to stand in a message. */
export function quoted(text: string, mostCharacters = 60): string {
  const plain = singleLine(text);
  return `"${plain.length > mostCharacters ? `${plain.slice(0, mostCharacters)}…` : plain}"`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

export class CutShortError extends InputError {}

export function cutShort(part: string): CutShortError {
  return new CutShortError(`${part} is cut short. Copy or export the file again.`);
}

export function damaged(why: string): InputError {
  return new InputError(`the file is damaged: ${why}. Copy or export it again.`);
}

export function colourPicture(): InputError {
  return new InputError('it is a colour picture, not scan values. Export the scan itself, in greyscale.');
}

const MOST_LISTED_NAMES = 8;

export function quotedList(names: readonly string[]): string {
  const listed = names.slice(0, MOST_LISTED_NAMES).map((name) => quoted(name));
  return listed.join(', ') + (names.length > listed.length ? ' and more' : '');
}
