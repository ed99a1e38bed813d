import type { View } from '../../../core/study/view.ts';
import type { Size } from '../../controls/use-size.ts';
import { fittedScale, type Spot } from '../../state/view/projection.ts';

const HEAD = { height: 24, width: 158 };
/** Narrower than this, a pane has no room for its title and its legend. */
const MIN_PANE_WIDTH = 200;

export interface Arrangement {
  columns: number;
  /** Each pane's title is to its left, which leaves a long, thin scan more height. */
  isBeside: boolean;
}

/** Of the arrangements that a layout allows, the one that shows the image largest. */
export function arrange(layout: View['layout'], count: number, extent: Spot, { width, height }: Size): Arrangement {
  const scaleOf = ({ columns, isBeside }: Arrangement): number =>
    fittedScale(extent, {
      width: width / columns - (isBeside ? HEAD.width : 0),
      height: height / Math.ceil(count / columns) - (isBeside ? 0 : HEAD.height),
    });
  const fitting = Array.from({ length: count }, (_, index) => index + 1).filter(
    (columns) => columns === 1 || width / columns >= MIN_PANE_WIDTH,
  );
  const allowed = {
    fit: fitting,
    planes: fitting,
    grid: [Math.ceil(Math.sqrt(count))],
    rows: [1],
    single: [1],
    wipe: [1],
  }[layout];
  const candidates = allowed.map((columns) => ({ columns, isBeside: false }));
  if (count > 1 && (layout === 'fit' || layout === 'rows')) candidates.push({ columns: 1, isBeside: true });
  return candidates.reduce((best, candidate) => (scaleOf(candidate) > scaleOf(best) ? candidate : best));
}
