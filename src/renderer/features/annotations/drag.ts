import type { Spot } from '../../state/view/projection.ts';

/** What a press in a pane does until it is released. */
export interface Drag {
  move(to: Spot, isConstrained: boolean): void;
  /** In place of any move. */
  click?(): void;
}

/** No hand is finer than this, and a place that is typed again from its report then gives the same numbers. */
export function toHundredths(value: number): number {
  return Number(value.toFixed(2));
}
