import { max, min, range } from 'd3-array';
import fc from 'fast-check';
import PDFDocument from 'pdfkit';
import { describe, expect, it } from 'vitest';
import { POINTS_PER_MM } from '../../src/core/figure/grid.ts';
import { methodRef, THE_SCAN } from '../../src/core/study/image-ref.ts';
import { measuredScanOf } from '../../src/report/content/measured-scan.ts';
import { onOneScale, panesOn } from '../../src/report/content/panes.ts';
import { figureContent } from '../../src/report/figure/content.ts';
import { layOutFigure } from '../../src/report/figure/layout.ts';
import { layOutPaneGrid } from '../../src/report/pdf/pane-grid.ts';
import { fontPath, Typeface } from '../../src/report/pdf/typeface.ts';
import { imageOf } from '../core/measure/scenes.ts';
import { mouseDays, optionsOf, vialScan } from './figures.ts';
import { inputOf, scanOf } from './studies.ts';

const type = new Typeface(new PDFDocument({ autoFirstPage: false, font: fontPath('regular') }));

function textBox({ text, at: [x, y], size, bold, anchor, upright }) {
  const length = type.width(text, { size, face: bold ? 'bold' : 'regular' });
  const before = { start: 0, middle: length / 2, end: length }[anchor];
  if (upright) return { text, x: x - 0.75 * size, y: y - length + before, width: 0.9 * size, height: length };
  return { text, x: x - before, y: y - 0.75 * size, width: length, height: 0.9 * size };
}

/** The box of every text and picture. A label is a text on a dark ground. */
function boxesOf(shapes, [left, top] = [0, 0]) {
  return shapes.flatMap((shape, nth) => {
    if (shape.kind === 'group') return boxesOf(shape.shapes, [left + shape.at[0], top + shape.at[1]]);
    if (shape.kind !== 'picture' && !shape.text) return [];
    const box = shape.text
      ? { ...textBox(shape), isLabel: shapes[nth - 1]?.opacity > 0 }
      : { ...shape, png: undefined };
    return { ...box, x: box.x + left, y: box.y + top };
  });
}

const overlap = (a, b) =>
  Math.min(a.x + a.width - b.x, b.x + b.width - a.x, a.y + a.height - b.y, b.y + b.height - a.y) > 0.05;
const imagesAmong = (boxes) => boxes.filter(({ kind, height }) => kind === 'picture' && height !== 4);

/** The brightest value of a pane that lies under a box, as a share of its window. */
function shareUnder({ plane: { data, shape }, window }, image, box) {
  const height = image.height / shape[0];
  const width = image.width / shape[1];
  const isUnder = (pixel) =>
    overlap(box, {
      x: image.x + width * (pixel % shape[1]),
      y: image.y + height * Math.floor(pixel / shape[1]),
      width,
      height,
    });
  return max(data, (value, pixel) => (isUnder(pixel) ? value : 0)) / window.high;
}

function expectClean({ shapes, width, height }, panes) {
  const boxes = boxesOf(shapes);
  expect(
    boxes.filter((box) => Math.min(box.x, box.y, width - box.x - box.width, height - box.y - box.height) < -0.05),
  ).toEqual([]);
  const isOnItsImage = (a, b) => (a.isLabel && b.kind === 'picture') || (b.isLabel && a.kind === 'picture');
  expect(
    boxes.flatMap((a, nth) =>
      boxes
        .slice(0, nth)
        .filter((b) => overlap(a, b) && !isOnItsImage(a, b))
        .map((b) => [a, b]),
    ),
  ).toEqual([]);
  for (const [nth, image] of imagesAmong(boxes).entries())
    for (const label of boxes.filter((box) => box.isLabel && overlap(box, image)))
      expect(shareUnder(panes[nth], image, label), label.text).toBeLessThan(0.45);
  expect(boxes.filter(({ text }) => /^[\d.]+ mm$/.test(text))).toHaveLength(1);
  return boxes;
}

function laidOut(scans, changes) {
  const options = optionsOf({ dpi: 72, ...changes });
  const content = figureContent(inputOf(scans), scans.map(measuredScanOf), options);
  return { ...content, layout: layOutFigure(type, content, options) };
}

const widthMm = fc.integer({ min: 40, max: 200 });
const shape = fc.tuple(fc.integer({ min: 12, max: 48 }), fc.integer({ min: 12, max: 48 }));
const arrangement = fc.record({
  widthMm,
  columns: fc.constantFrom(null, null, 1, 2, 3, 12),
  colourBar: fc.constantFrom('shared', 'separate'),
  hasLetters: fc.boolean(),
});

describe('nothing overlaps, no text lies on tracer, and there is one scale bar', () => {
  it('for scans of any shape and number, at any width', () => {
    const property = fc.property(fc.integer({ min: 1, max: 9 }), shape, arrangement, (count, size, changes) => {
      const { layout, panes } = laidOut(mouseDays(count, { shape: size }), { ...changes, panes: [THE_SCAN] });
      expectClean(layout, panes);
    });
    fc.assert(property, { seed: 27, numRuns: 50 });
  });

  it('for vials above their profiles', () => {
    const scan = vialScan();
    const property = fc.property(arrangement, (changes) => {
      const { layout, panes } = laidOut([scan], { ...changes, plot: 'profile' });
      expectClean(layout, panes);
    });
    fc.assert(property, { seed: 27, numRuns: 25 });
  });

  it('for an experiment of any size', () => {
    const counts = fc.tuple(fc.integer({ min: 1, max: 8 }), fc.integer({ min: 1, max: 8 }));
    const property = fc.property(counts, shape, widthMm, ([subjects, days], size, mm) => {
      const panes = onOneScale(
        mouseDays(days, { shape: size })
          .map(measuredScanOf)
          .flatMap((scan) => panesOn(scan, scan.compared, scan.view.plane)),
      );
      const rows = range(subjects).map((nth) => ({ label: ['Treated', `Mouse ${nth}`], panes }));
      const grid = { rows, columns: range(days).map((day) => `Day ${7 * day}`), smooth: true };
      const width = mm * POINTS_PER_MM;
      expectClean(
        { ...layOutPaneGrid(type, grid, { width, height: 400 }, 72), width },
        rows.flatMap((row) => row.panes),
      );
    });
    fc.assert(property, { seed: 27, numRuns: 30 });
  });
});

it.each([85, 180])('the images fill a width of %i mm, and every vial and organ is named', (mm) => {
  const figures = [
    laidOut([vialScan()], { widthMm: mm }),
    laidOut(mouseDays(4), { widthMm: mm, panes: [THE_SCAN], colourBar: 'shared' }),
  ];
  for (const { layout } of figures) {
    const images = imagesAmong(boxesOf(layout.shapes));
    expect((max(images, ({ x, width }) => x + width) - min(images, ({ x }) => x)) / layout.width).toBeGreaterThan(0.97);
    expect(layout.labelsLeftOut).toEqual([]);
  }
});

it('a scan with no spacing is drawn as wide as its neighbour, with a scale bar of its own', () => {
  const bare = scanOf({ reconstruction: imageOf([100, 400], (row) => row) }, { name: 'bare' });
  const boxes = boxesOf(laidOut([vialScan(), bare], { panes: [THE_SCAN], columns: 2 }).layout.shapes);
  const [first, second] = imagesAmong(boxes);
  expect(second.width).toBeCloseTo(first.width, 6);
  expect(boxes.flatMap(({ text }) => text?.match(/^\d+ (mm|px)$/)?.[0] ?? [])).toEqual(['10 mm', '100 px']);
});

it('a row that is asked for and cannot be had is narrowed, with a notice', () => {
  const { layout } = laidOut(mouseDays(9), { widthMm: 60, columns: 12, panes: [THE_SCAN] });
  expect(layout.notices).toEqual(['Only 3 images fit in a row at this width.']);
});

it('days share the threshold of the scan on show, and the caption says whether they share a scale', () => {
  const days = mouseDays(3, { thresholds: [0.05, 0.5, 0.3] });
  const { panes, caption } = laidOut(days, { panes: [THE_SCAN], colourBar: 'shared' });
  expect(new Set(panes.map(({ window, anatomy }) => `${window.high} ${anatomy.threshold}`)).size).toBe(1);
  expect(caption).toMatch(/share one linear colour scale.*tracer below 30 % of the colour bar/);
  expect(laidOut(days, { panes: [THE_SCAN] }).caption).toContain(
    'neither the brightness nor the extent of a source can be compared',
  );
});

it('a crop keeps its own vials, and a profile is normalised only on request', () => {
  const views = [{ plane: { axis: 0, index: 0 }, crop: { from: [0, 0.37], to: [1, 0.63] } }];
  const { panes, layout, plot } = laidOut([vialScan()], {
    views,
    panes: [methodRef('pocs')],
    plot: 'profile',
    normalisesPlot: false,
  });
  expect([panes[0].firstPixel, panes[0].plane.shape]).toEqual([
    [0, 29],
    [25, 23],
  ]);
  expect(boxesOf(layout.shapes).flatMap(({ isLabel, text }) => (isLabel ? text : []))).toEqual(['2']);
  expect(plot.yLabel).toBe('Signal');
});
