import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { statisticsOf } from '../../src/core/image/image.ts';
import { parseDicom } from '../../src/formats/dicom/dataset.ts';
import { readScanAt } from '../../src/formats/read-path.ts';
import { writeScan } from '../../src/formats/write.ts';
import { readBytes } from '../formats/scans.ts';
import { runBuilt, scratchFolder } from '../support/cli.ts';
import { hasSharedData, sharedPath } from '../support/shared-data.ts';

const INDEX = hasSharedData ? JSON.parse(readFileSync(sharedPath('faults/reports/index.json'), 'utf8')) : {};
const read = (path, options = {}) => readScanAt(path, options, () => undefined);
const quantify = (paths, at, ...more) => runBuilt('quantify', ...paths, '--sample', at, '--json', ...more).json().rows;

function convertLike([path, like]) {
  const out = join(scratchFolder(), 'out.nii');
  return { out, ...runBuilt('convert', path, out, '--like', like) };
}

/** Each kind of case in the index, given its files and its right values. */
const CHECKS = {
  async curve([path], { at, levels, seconds }) {
    const { frames } = await read(path);
    // The index gives the levels before noise was added.
    expect(frames.map(({ data, shape }) => data[at[0] * shape[1] + at[1]])).toEqual(
      levels.map((level) => expect.closeTo(level, -2)),
    );
    expect(quantify([path], at).map((row) => row.seconds)).toEqual(seconds);
  },
  one_frame(paths, { at, frame, seconds }) {
    expect(quantify(paths, at, '--frame', frame)).toMatchObject([{ frame, seconds }]);
  },
  async info([path], { orRefusalNaming, ...right }) {
    const scan = await read(path).catch((error) => error);
    if (scan instanceof Error) return expect(scan.message).toMatch(new RegExp(orRefusalNaming ?? '^$'));
    const [first] = scan.frames;
    expect({ ...first, ...statisticsOf(first.data), ...scan.details, frames: scan.frames.length }).toMatchObject(right);
  },
  trend(paths, { at, order, percentOfFirst }) {
    const rows = quantify(paths, at);
    expect(rows.map(({ file }) => basename(file))).toEqual(order);
    expect(rows.map((row) => row.percentOfFirst)).toEqual(percentOfFirst.map((each) => expect.closeTo(each, 0)));
  },
  async details([path], right) {
    expect((await read(path)).details).toMatchObject(right);
  },
  async dicom_export([path], right) {
    const { dataset } = parseDicom(await writeScan(await read(path), 'dicom'));
    for (const [name, value] of Object.entries(right)) expect(dataset.code(name)).toBe(value);
  },
  like_says(paths, { naming, shareKept }) {
    const { stderr } = convertLike(paths);
    expect(stderr).toMatch(new RegExp(naming));
    if (shareKept) expect(stderr).toContain(`${Math.round(100 * (1 - shareKept))} %`);
  },
  async like_means(paths, { diagonal }) {
    const [{ data, shape }] = (await read(convertLike(paths).out)).frames;
    expect(diagonal.map((_, nth) => data[nth * shape[1] + nth])).toEqual(
      diagonal.map((mean) => expect.closeTo(mean, 5)),
    );
  },
  async photograph([path], right) {
    const [{ data, shape }] = (await read(path, { asAnatomy: true })).frames;
    const quarters = [0, 0, 0, 0];
    data.forEach((value, i) => {
      quarters[2 * Number(i / shape[1] >= shape[0] / 2) + Number(i % shape[1] >= shape[1] / 2)] += value;
    });
    expect([shape, quarters.indexOf(Math.max(...quarters))]).toEqual([right.shape, right.brightestQuarter]);
  },
  async mdf_date([path]) {
    expect((await readBytes(await writeScan(await read(path), 'mdf'))).details).not.toHaveProperty('date');
  },
  async abscissa([path], { unit, step }) {
    expect((await read(path)).frames[0].abscissa).toMatchObject({ unit, step });
  },
};

describe.skipIf(!hasSharedData)('cases rebuilt from other tools’ public bug reports', () => {
  it.each(Object.entries(INDEX))('%s', (_, { check, files, right }) =>
    CHECKS[check](
      files.map((name) => sharedPath('faults/reports', name)),
      right,
    ),
  );
});
