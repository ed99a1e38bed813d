import type { ReactElement } from 'react';
import type { Grid } from '../../../core/image/image.ts';
import { sidesOf } from '../../../core/image/place.ts';
import { useGrid, useView } from '../../state/study/study-store.ts';
import { LEGEND_HEIGHT, perAxis, type Projection, toSpot } from '../../state/view/projection.ts';
import { crosshairOf } from '../../state/view/three-planes.ts';
import { Label } from '../annotations/annotation-shape.tsx';

const COLOUR = '#9fc7ff';
/** The crosshair leaves this much clear around its voxel. */
const GAP_PX = 7;

/** Left, right, anterior, posterior, head and feet at a plane's edges, where its place is known. */
export function SideMarks({ grid, projection }: { grid: Grid; projection: Projection }): ReactElement | null {
  const down = sidesOf(grid, 0);
  const across = sidesOf(grid, 1);
  if (!down || !across || grid.shape.includes(1)) return null;
  const { width, height } = projection.size;
  const foot = height - LEGEND_HEIGHT;
  const marks = [
    [down[0], 12, width / 2],
    [down[1], foot - 4, width / 2],
    [across[0], foot / 2 + 4, 9],
    [across[1], foot / 2 + 4, width - 9],
  ] as const;
  return (
    <g pointerEvents="none" data-sides={[...down, ...across].join(' ')}>
      {marks.map(([text, y, x]) => (
        <Label key={text} text={text} at={[y, x]} colour={COLOUR} projection={projection} isCentred />
      ))}
    </g>
  );
}

/** Where the other two planes cut this one. */
export function Crosshair({ axis, projection }: { axis: number; projection: Projection }): ReactElement {
  const point = crosshairOf({ crosshair: useView('crosshair'), plane: useView('plane') }, useGrid().shape).toSpliced(
    axis,
    1,
  );
  const [y, x] = toSpot(
    projection,
    perAxis((i) => point[i]),
  );
  const { width, height } = projection.size;
  const d = `M18 ${y}H${x - GAP_PX}M${x + GAP_PX} ${y}H${width - 18}M${x} 16V${y - GAP_PX}M${x} ${y + GAP_PX}V${height - LEGEND_HEIGHT - 16}`;
  return <path d={d} stroke={COLOUR} strokeOpacity={0.6} pointerEvents="none" />;
}
