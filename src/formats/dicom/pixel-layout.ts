import type { NumberType } from '../io/bytes.ts';

/** How a file stores its planes. */
export interface PixelLayout {
  readonly rows: number;
  readonly columns: number;
  readonly planeCount: number;
  readonly type: NumberType;
  readonly bitsAllocated: number;
}
