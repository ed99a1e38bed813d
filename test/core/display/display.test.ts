import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { colourTable } from '../../../src/core/display/colour-maps.ts';
import { suggestFileName } from '../../../src/core/display/file-names.ts';
import { formatLength, formatValue, formatWithUncertainty } from '../../../src/core/display/numbers.ts';
import { tellApart } from '../../../src/core/display/names.ts';
import { nthColour } from '../../../src/core/display/palette.ts';
import { positionText } from '../../../src/core/display/position-text.ts';
import { planeText, transposeImage } from '../../../src/core/image/planes.ts';
import { warningOn } from '../../../src/core/trust/places.ts';
import { plotSvg } from '../../../src/core/display/svg.ts';
import { layOutPlot } from '../../../src/core/display/plot.ts';
import { scaleBar } from '../../../src/core/display/scale-bar.ts';
import { autoWindow, defaultWindow, fullWindow, windowLabels } from '../../../src/core/display/window.ts';
import { profilePlot } from '../../../src/core/measure/vials/plot.ts';
import { imageOf, lineOf, mapped, rowOf, spots, tableOf, withNoise } from '../measure/scenes.ts';

const symmetricWindow = (image) => defaultWindow(image, { isResidual: true }, {});

test('numbers keep their digits at any scale', () => {
  expect([0, 1234567, 12345.6, 0.00012344, -1e-12, 3.14159, NaN].map((value) => formatValue(value))).toEqual([
    '0',
    '1.235e6',
    '12346',
    '1.234e-4',
    '-1e-12',
    '3.142',
    '–',
  ]);
  expect([formatLength(8.8468, 'px'), formatLength(0.012345)]).toEqual(['8.85 px', '0.0123']);
  expect(formatWithUncertainty(3.2, 0.0004)).toBe('3.20 ± 0.01');
});

test('a scale bar is the longest round length that fits', () => {
  expect([scaleBar(19, 'mm'), scaleBar(50, 'px'), scaleBar(0.03, 'mm')].map(({ label }) => label)).toEqual([
    '10 mm',
    '50 px',
    '20 µm',
  ]);
});

test.each([1, 1e-12, 1e9])('windows follow values near %d, and the automatic one passes over a hot pixel', (scale) => {
  const clean = withNoise(spots([100, 100], [{ at: [50, 50], fwhm: 15 }]), 0.01, 1);
  const image = mapped(clean, (value, index) => scale * (index === 7 ? 40 : value));
  expect(fullWindow(image).high / scale).toBeCloseTo(40, 4);
  expect(symmetricWindow(image).low / scale).toBeCloseTo(-40, 4);
  expect(autoWindow(image).high / scale).toBeCloseTo(1, 1);
});

describe('the usual window of a result', () => {
  const ONE_FRAME = { frames: 1 };
  const windowOf = (result, scan) =>
    defaultWindow(spots([100, 100], result), { result: {} }, ONE_FRAME, spots([100, 100], scan));
  const point = { at: [50, 80], fwhm: 2, height: 100 };
  const blurred = { at: [50, 80], fwhm: 12, height: 2 };

  test('leaves a wide source in sight beside a sharpened point', () => {
    const liver = { at: [50, 30], fwhm: 25 };
    expect(windowOf([liver, point], [liver, blurred]).high).toBeCloseTo(1 / (0.3 * 0.5), 0);
  });

  test('reaches the peak of a lone source, whatever its tails and ghosts hold', () => {
    const tails = { at: [50, 80], fwhm: 20, height: 3 };
    const ghost = { at: [20, 20], fwhm: 25, height: 2 };
    expect(windowOf([point, tails, ghost], [blurred]).high).toBeCloseTo(103, 1);
  });

  test('starts at zero, so that ringing leaves the background black', () => {
    const ringing = [point, { at: [20, 20], fwhm: 5, height: -20 }];
    const window = windowOf(ringing, [blurred]);
    expect(windowLabels(window, spots([100, 100], ringing))).toEqual(['≤0', '100']);
  });

  test('has a label that says when the peak is cut', () => {
    expect(windowLabels({ low: 0, high: 5 }, spots([100, 100], [point]))[1]).toBe('≥5');
  });
});

test('names that part only late lose their middles, and others stay whole', () => {
  const parts = [1, 2, 10].map((number) => `CollectedResData_2VShift_IRimgCompile (${number})`);
  expect(tellApart([...parts, 'Day 7', 'Day 7'])).toEqual([
    'CollectedR…(1)',
    'CollectedR…(2)',
    'CollectedR…(10)',
    'Day 7',
    'Day 7',
  ]);
});

test('no two of a hundred curves have one colour', () => {
  const colours = Array.from({ length: 100 }, (_, nth) => nthColour(nth));
  expect(new Set(colours.filter((colour) => /^#[0-9a-f]{6}$/.test(colour))).size).toBe(100);
});

test('a place is given by the indices of its volume, and by the patient’s sides', () => {
  // Slices go to the head, rows to the back and columns to the left.
  const affineLps = [
    [0, 0, 0.5, -10],
    [0, 0.5, 0, -10],
    [2, 0, 0, 4],
    [0, 0, 0, 1],
  ];
  const grid = {
    shape: [8, 40, 40],
    axes: ['slice', 'row', 'column'],
    driveAxis: 2,
    spacingMm: [2, 0.5, 0.5],
    affineLps,
  };
  expect(positionText(grid, { axis: 1, index: 30 }, [3, 4])).toBe(
    'Slice 3, row 30, column 4 · R 8.00, P 5.00, H 10.00 mm',
  );
  expect(positionText(grid, { axis: 1, index: 'mip' }, [3, 4])).toBe('Slice 3, column 4 · R 8.00, H 10.00 mm');
  expect(
    positionText(
      imageOf([9, 9], () => 0, [2, 1]),
      { axis: 0, index: 0 },
      [3, 4],
    ),
  ).toBe('Row 3, column 4 · 6.00, 4.00 mm');
  expect(planeText(grid, { axis: 1, index: 30 })).toBe('coronal slice 30');
});

test('a warning names its place as the transposed scan now lies', () => {
  const message = 'A spot near row = 6 mm, column = 4 mm, at 20 % of its peak.';
  const turned = transposeImage(imageOf([9, 9], () => 0, [2, 1]));
  expect(warningOn(turned, { message, at: [3, 4] }, true)).toMatchObject({
    at: [4, 3],
    message: 'A spot near row = 4 mm, column = 6 mm, at 20 % of its peak.',
  });
  expect(
    warningOn({ ...turned, spacingMm: null }, { message: 'Near row 3, column 4, at 20 %', at: [3, 4] }, true).message,
  ).toBe('Near row 4, column 3, at 20 %');
});

test('a constant image still has a window', () => {
  for (const windowOf of [fullWindow, autoWindow, symmetricWindow]) {
    const { low, high } = windowOf(imageOf([4, 4], () => 0));
    expect(low < 0 && high > 0).toBe(true);
  }
});

test('a window’s labels tell its ends apart', () => {
  expect(windowLabels({ low: 1e-41, high: 0.97412 })).toEqual(['0', '0.974']);
  expect(windowLabels({ low: 1000.1, high: 1000.4 })).toEqual(['1000.1', '1000.4']);
});

test('viridis has its published ends, and an unknown map is grey', () => {
  const ends = (id) => [...colourTable(id).subarray(0, 3), ...colourTable(id).subarray(-3)];
  expect(ends('viridis')).toEqual([68, 1, 84, 253, 231, 37]);
  expect(ends('constructor')).toEqual([0, 0, 0, 255, 255, 255]);
});

test('a suggested file name keeps the words, and is one plain file', () => {
  const names = ['Ölçüğ 5 µl', '<b>x</b>', "'; DROP TABLE", '=1+1', '../..', 'CON', ''];
  expect(names.map((name) => suggestFileName([name], 'pdf'))).toEqual([
    'Ölçüğ 5 µl.pdf',
    '_b_x_b_.pdf',
    "'; DROP TABLE.pdf",
    '=1+1.pdf',
    '_.pdf',
    '_CON.pdf',
    'untitled.pdf',
  ]);
  const check = (name) => {
    const file = suggestFileName([name], 'csv');
    expect(file).toMatch(/^[^-.<>:"/\\|?*\p{Cc}][^<>:"/\\|?*\p{Cc}]*\.csv$/u);
    expect(Buffer.byteLength(file)).toBeLessThan(200);
  };
  fc.assert(fc.property(fc.string({ unit: 'binary', maxLength: 300, size: 'max' }), check), { seed: 7 });
});

test('an SVG plot has a curve and a half-maximum bar, and its names stay text', () => {
  const vials = [{ at: [0, 3], state: 'found', name: '<b>x</b>', tracer: '', knownDiameterMm: null }];
  const table = tableOf(
    { pocs: rowOf([0, 0, 1, 1, 1, 0, 0].map((value) => value * 1e-12)) },
    lineOf([0, 0], [0, 6], { vials }),
  );
  const plot = profilePlot(table, { normalise: false });
  expect(plot.curves[1]).toMatchObject({ style: 'span', x: [1.5, 4.5] });
  const svg = plotSvg(plot);
  expect(svg).toContain('&#60;b&#62;x&#60;/b&#62;');
  expect(svg).toContain('Signal (×10⁻¹²)');
  expect(svg).not.toMatch(/<b>|NaN/);
});

test('a long curve is thinned without losing its spike', () => {
  const x = Float64Array.from({ length: 200_000 }, (_, i) => i);
  const shapes = layOutPlot(
    { xLabel: '', yLabel: '', curves: [{ colour: 'red', x, y: x.map((i) => Number(i === 77_777)) }] },
    { width: 500, height: 200 },
  );
  const { points } = shapes.find(({ colour }) => colour === 'red');
  expect(points.length).toBeLessThan(10_000);
  expect(new Set(points.map(([, y]) => y)).size).toBe(2);
});
