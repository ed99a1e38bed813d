import fc from 'fast-check';
import { expect, test } from 'vitest';
import { colourTable } from '../../../src/core/display/colour-maps.ts';
import { suggestFileName } from '../../../src/core/display/file-names.ts';
import { formatLength, formatValue, formatWithUncertainty } from '../../../src/core/display/numbers.ts';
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

test('a wide source is not black beside a sharpened point, and the label says that the peak is cut', () => {
  const liver = spots([100, 100], [{ at: [50, 30], fwhm: 25 }]);
  const image = mapped(liver, (value, index) => (index === 5080 ? 100 : value));
  const window = defaultWindow(image, { result: {} }, { frames: 1, range: { min: 0, max: 2 } });
  expect(window.high).toBeGreaterThanOrEqual(2);
  expect(window.high).toBeLessThan(5);
  expect(windowLabels(window, image)[1]).toMatch(/^≥/);
  expect(defaultWindow(image, { result: null }, { frames: 1, range: {} }).high).toBe(100);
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
