import { memo, type ReactElement, useId, useMemo } from 'react';
import { colourTable } from '../../../core/display/colour-maps.ts';
import { roughTextWidth } from '../../../core/display/drawing.ts';
import { scaleBar } from '../../../core/display/scale-bar.ts';
import { type DisplayWindow, windowLabels } from '../../../core/display/window.ts';
import { type Grid, pixelSize, unitOf } from '../../../core/image/image.ts';
import type { Raster } from '../../../core/image/resample.ts';
import { LEGEND_HEIGHT, type Projection } from '../../state/view/projection.ts';

const INK = '#cfd4dc';
const STOPS = 16;

const Gradient = memo(function Gradient({ id, colourMap }: { id: string; colourMap: string }): ReactElement {
  const table = colourTable(colourMap);
  return (
    <linearGradient id={id}>
      {Array.from({ length: STOPS }, (_, stop) => {
        const entry = 3 * Math.round((255 * stop) / (STOPS - 1));
        return (
          <stop key={stop} offset={stop / (STOPS - 1)} stopColor={`rgb(${table.subarray(entry, entry + 3).join()})`} />
        );
      })}
    </linearGradient>
  );
});

interface ColourBarProps {
  window: DisplayWindow;
  plane: Raster | null;
  colourMap: string;
  right: number;
  top: number;
  length: number;
}

/** The colour map between the window's two ends. It is drawn leftwards from `right`. */
function ColourBar({ window, plane, colourMap, right, top, length }: ColourBarProps): ReactElement {
  const id = useId().replace(/\W/g, '');
  const [low, high] = useMemo(() => windowLabels(window, plane), [window, plane]);
  const end = right - roughTextWidth(high, 11) - 4;
  return (
    <g fill={INK} data-window={`${window.low} ${window.high}`}>
      <Gradient id={id} colourMap={colourMap} />
      <text x={end - length - 4} y={top + 13} textAnchor="end">
        {low}
      </text>
      <rect x={end - length} y={top + 5.5} width={length} height={7} fill={`url(#${id})`} stroke="#666" />
      <text x={end + 4} y={top + 13}>
        {high}
      </text>
    </g>
  );
}

interface LegendProps {
  projection: Projection;
  grid: Grid;
  /** One for a pane, and two for a wipe. */
  bars: readonly Pick<ColourBarProps, 'window' | 'plane' | 'colourMap'>[];
}

export function PaneLegend({ projection, grid, bars }: LegendProps): ReactElement {
  const { width, height } = projection.size;
  const top = height - LEGEND_HEIGHT;
  const pxPerUnit = projection.step[1] / pixelSize(grid)[1];
  const bar = scaleBar(Math.min(120, width / 5) / pxPerUnit, unitOf(grid));
  const barPx = bar.length * pxPerUnit;
  const length = Math.max(20, Math.min(110, (width - 190) / 2.5));
  return (
    <g pointerEvents="none">
      <rect y={top} width={width} height={LEGEND_HEIGHT} fill="#000" fillOpacity={0.8} />
      <path d={`M6 ${top + 6}v6h${barPx}v-6`} fill="none" stroke={INK} />
      <text x={barPx + 11} y={top + 13} fill={INK}>
        {bar.label}
      </text>
      {bars.map((one, index) => (
        <ColourBar
          key={index}
          {...one}
          top={top}
          length={length}
          right={index === bars.length - 1 ? width - 5 : width * 0.55}
        />
      ))}
    </g>
  );
}
