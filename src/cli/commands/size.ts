import type { Command } from 'commander';
import { objectFrameOf } from '../../core/analysis/object-inputs.ts';
import { runDiameterJob } from '../../core/analysis/objects.ts';
import { unitOf } from '../../core/image/image.ts';
import { whyNoVials } from '../../core/measure/vials/find-vials.ts';
import { basisText, sizeTable, sizeWarnings } from '../../core/measure/vials/size-text.ts';
import { scanOf } from '../../core/study/scans.ts';
import { addInputOptions, numberList } from '../input.ts';
import { checkPlaces, type ObjectOptions, readForObjects } from '../object-input.ts';
import { parseNumber } from '../options/fields.ts';
import { addPointSourceOptions } from '../options/methods.ts';
import { aboutFile, printJson, printNotice } from '../output.ts';
import { clearProgress, showProgress } from '../progress.ts';
import { tableText } from '../table-text.ts';
import { sizeJson } from '../width-output.ts';

interface Options extends ObjectOptions {
  readonly at?: number[][];
  readonly psfDiameter?: number;
}

const collectPoint = (text: string, earlier: number[][] = []): number[][] => [
  ...earlier,
  numberList([2, 3], '18,20')(text),
];

async function size(path: string, options: Options, command: Command): Promise<void> {
  const { at: points = [], psfDiameter = null } = options;
  if (psfDiameter !== null && options.psf === undefined) command.error('error: --psf-diameter needs a --psf.');
  if (psfDiameter !== null && !(psfDiameter > 0)) command.error('error: --psf-diameter must be above zero.');
  const { host, study, scanId, image } = await readForObjects(path, options);
  const { sources, ...basis } = await aboutFile(path, () => {
    checkPlaces('--at', points, image);
    const job = { ...objectFrameOf(study, scanOf(study, scanId)), sourceDiameterMm: psfDiameter, points };
    return runDiameterJob(host, study, job, true, ({ done, total }) => showProgress(path, done / total));
  });
  const vials = points.length > 0 ? sources.slice(0, points.length) : sources;
  const unit = unitOf(image);
  if (vials.length === 0) printNotice(path, `No vial was found. ${whyNoVials(image)} Give an --at to try anyway.`);
  if (unit !== 'mm')
    printNotice(path, 'The scan has no spacing, so sizes are in pixels. Give --spacing for millimetres.');
  if (options.json) {
    const all = vials.map((vial) => ({ at: vial.at, ...sizeJson(vial, unit), warnings: sizeWarnings(vial) }));
    return printJson({ unit, psf: basis.psfOrigin, note: basisText(basis), vials: all });
  }
  clearProgress();
  const labels = vials.map(({ at }) => `At ${at.map(Math.round).join(',')}`);
  if (vials.length > 0) process.stdout.write(tableText(sizeTable(labels, { ...basis, vials }, unit)));
}

export function addCommand(program: Command): void {
  const command = program
    .command('size')
    .description('measure each vial’s own diameter, from a blurred disc, ball or rod that is fitted to the scan')
    .argument('<file>', 'a scan, or a folder that holds one DICOM series')
    .option(
      '--at <row,col>',
      'a point on a vial; repeat it. In a volume: slice,row,col (default: find the vials)',
      collectPoint,
    )
    .option('--psf-diameter <mm>', 'the point source’s own diameter (default: a drop of about 1 µL)', parseNumber)
    .option('--json', 'print one JSON object');
  addInputOptions(
    addPointSourceOptions(command, 'a scan of a point source of the same tracer, which narrows the intervals'),
  ).action(size);
}
