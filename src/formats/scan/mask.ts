import { InputError } from '../../core/errors.ts';
import type { Image } from '../../core/image/image.ts';
import { LEFT_OUT } from '../../core/image/left-out.ts';
import { counted } from '../io/messages.ts';

/** A mask has at least this many NaN on the border of the image's planes, and no greater share of them standing alone. */
const FEWEST_ON_BORDER = 2;
const MOST_ALONE = 0.1;

function looksLikeMask(frames: readonly Image[], count: number): boolean {
  const [rows, columns] = frames[0].shape.slice(-2);
  let onBorder = 0;
  let alone = 0;
  for (const { data } of frames) {
    for (let i = 0; i < data.length; i++) {
      if (!Number.isNaN(data[i])) continue;
      const row = Math.floor(i / columns) % rows;
      const column = i % columns;
      if (column === 0 || column === columns - 1 || (rows > 1 && (row === 0 || row === rows - 1))) onBorder++;
      else if (![-1, 1, -columns, columns].some((step) => Number.isNaN(data[i + step]))) alone++;
    }
  }
  return onBorder >= FEWEST_ON_BORDER && alone <= MOST_ALONE * count;
}

/**
 * Marks the NaN outside a mask as left out, in place. NaN that lie only inside the image are refused: a method would
 * take each for a hole in the tracer. A reader that knows its NaN to be padding says so.
 */
export function leaveOutMasked(frames: readonly Image[], isPadded: boolean, notices: string[]): void {
  let count = 0;
  for (const { data } of frames) for (let i = 0; i < data.length; i++) if (Number.isNaN(data[i])) count++;
  const share = `${counted(count, isPadded ? 'pixel' : 'NaN pixel')}, out of ${(frames.length * frames[0].data.length).toLocaleString('en-US')}`;
  if (count > 0 && !isPadded && !looksLikeMask(frames, count)) {
    throw new InputError(
      `it has ${share}, that lie among the values and not outside a mask. Replace them with numbers, and save it again.`,
    );
  }
  if (count > 0)
    notices.push(
      `Left out, as ${isPadded ? 'padding' : 'outside a mask'}: ${share}. They count as no tracer, and a peak that reaches them has no width.`,
    );
  // Adding zero makes a negative zero positive.
  for (const { data } of frames)
    for (let i = 0; i < data.length; i++) data[i] = Number.isNaN(data[i]) ? LEFT_OUT : data[i] + 0;
}
