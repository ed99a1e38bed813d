import { range } from 'd3-array';
import { anatomyWindow } from '../../src/core/display/window.ts';
import { placementOf } from '../../src/core/overlay/placement.ts';
import { DEFAULT_FIGURE_OPTIONS } from '../../src/core/study/figure-options.ts';
import { methodRef, THE_SCAN } from '../../src/core/study/image-ref.ts';
import { newOverlay } from '../../src/core/study/overlay.ts';
import { imageOf, regionOf, spots } from '../core/measure/scenes.ts';
import { scanOf, vialRow } from './studies.ts';

export const optionsOf = (changes) => ({ ...DEFAULT_FIGURE_OPTIONS, panes: [THE_SCAN, methodRef('pocs')], ...changes });

export function vialScan() {
  const { images, line } = vialRow(3);
  return scanOf(images, { annotations: [line] });
}

/** An upright animal on each of some days, over a body in grey. Its graft fades, and its liver grows. */
export function mouseDays(count, { shape = [60, 24], thresholds = [] } = {}) {
  const [rows, columns] = shape;
  const spacingMm = [1, 1];
  const body = imageOf(
    shape,
    (row, column) => Number(Math.hypot(row / rows - 0.5, column / columns - 0.5) < 0.45),
    spacingMm,
  );
  const size = Math.min(rows, columns) / 6;
  const places = { Graft: [0.75 * rows, 0.6 * columns], Liver: [0.35 * rows, 0.45 * columns] };
  const annotations = Object.entries(places).map(([name, at]) =>
    regionOf(
      name,
      at.map((index) => index - size),
      at.map((index) => index + size),
      { kind: 'ellipse' },
    ),
  );
  return range(count).map((day) => {
    const sources = [
      { at: places.Graft, fwhm: size, height: 1 / (1 + day) },
      { at: places.Liver, fwhm: 1.5 * size, height: 1 - 0.7 / (1 + day) },
    ];
    const identity = { date: `2026-03-${10 + day}` };
    const scan = scanOf(
      { reconstruction: spots(shape, sources, { spacingMm }) },
      { annotations, name: `day ${day}`, identity, view: { colourMap: 'hot' } },
    );
    const overlay = {
      ...newOverlay('body'),
      threshold: thresholds[day] ?? 0.2,
      window: { ...anatomyWindow(body, null), high: 2 },
    };
    const placement = placementOf(scan.record, scan.record, overlay);
    return {
      ...scan,
      isOnShow: day === count - 1,
      anatomy: { name: 'the body', sourceSha256: '', image: body, overlay, placement },
    };
  });
}
