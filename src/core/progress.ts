import type { Image } from './image/image.ts';

export interface Progress {
  readonly done: number;
  readonly total: number;
  /** The estimate so far, on the input's grid and scale. It costs a copy, and is valid only during the callback. */
  readonly current?: () => Image;
}
