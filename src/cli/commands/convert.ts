import type { Command } from 'commander';
import { formatValue } from '../../core/display/numbers.ts';
import { EXPORT_FORMATS } from '../../core/export-formats.ts';
import { InputError } from '../../core/errors.ts';
import type { Grid } from '../../core/image/image.ts';
import { hasScannerAxes } from '../../core/image/place.ts';
import { resampleLike, shareOutside } from '../../core/image/resample-like.ts';
import { differInFrameOfReference, OTHER_FRAMES_OF_REFERENCE, type Scan } from '../../core/scan.ts';
import { checkVolumeShape } from '../../formats/io/limits.ts';
import { counted } from '../../formats/io/messages.ts';
import { addInputOptions, type InputOptions, readInput } from '../input.ts';
import { aboutFile, checkOutput, checkOutputHolds, printNotice, printWarning, writeOutput } from '../output.ts';

/** Less than this may be no more than the noise along a border. */
const LEAST_LOST_PERCENT = 0.5;

function requirePlace(path: string, { affineLps }: Grid): void {
  if (affineLps) return;
  throw new InputError(
    `${path}: it has no position or orientation, which --like needs. Use a DICOM, NIfTI or MDF file that has them.`,
  );
}

async function resampled(path: string, scan: Scan, referencePath: string, out: string): Promise<Scan> {
  requirePlace(path, scan.frames[0]);
  const reference = await readInput(referencePath);
  const [like] = reference.frames;
  requirePlace(referencePath, like);
  checkOutputHolds(out, like, scan.frames.length);
  if (differInFrameOfReference(scan.details, reference.details)) printWarning(path, OTHER_FRAMES_OF_REFERENCE);
  const results = await aboutFile(path, () => {
    checkVolumeShape([scan.frames.length, ...like.shape]);
    return scan.frames.map((frame) => resampleLike(frame, like));
  });
  const [{ outside }] = results;
  if (outside > 0)
    printNotice(path, `It does not reach ${counted(outside, 'voxel')} of the new grid. They are set to zero.`);
  const lostPercent = 100 * shareOutside(scan.frames, like);
  if (lostPercent >= LEAST_LOST_PERCENT)
    printWarning(
      path,
      `About ${formatValue(lostPercent, 2)} % of its signal lies outside the new grid, and is left out.`,
    );
  // The gradients belong to the scan's own axes.
  const gradientTPerM = hasScannerAxes(like) ? scan.details.gradientTPerM : undefined;
  return { ...scan, frames: results.map(({ image }) => image), details: { ...scan.details, gradientTPerM } };
}

export function addCommand(program: Command): void {
  const extensions = Object.values(EXPORT_FORMATS).map(({ extension }) => `.${extension}`);
  const command = program
    .command('convert')
    .description('write a scan in another format')
    .argument('<file>', 'a scan, or a folder that holds one DICOM series')
    .argument('<out>', `the file to write: ${extensions.join(', ')}`);
  addInputOptions(command)
    .option('--like <ref>', 'resample onto the voxels of this scan, through the places of the two')
    .action(async (path: string, out: string, options: InputOptions & { like?: string }) => {
      checkOutput(out);
      const scan = await readInput(path, options);
      await writeOutput(out, options.like === undefined ? scan : await resampled(path, scan, options.like, out));
    });
}
