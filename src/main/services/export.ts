import { range } from 'd3-array';
import { readImage } from '../../core/analysis/store.ts';
import { InputError } from '../../core/errors.ts';
import { type ExportFormatId, exportProblem } from '../../core/export-formats.ts';
import { isDate, parseTime } from '../../core/moment.ts';
import { detailsOfFrame, type ScanDetails } from '../../core/scan.ts';
import { type ImageRef, THE_SCAN } from '../../core/study/image-ref.ts';
import { framesOfImage, resolveImage, type StudyImage } from '../../core/study/images.ts';
import { describeRun, sameRecipe } from '../../core/study/recipe.ts';
import type { ScanRecord, Study } from '../../core/study/records.ts';
import { scanOf } from '../../core/study/scans.ts';
import { subjectNameOf } from '../../core/study/subjects.ts';
import type { RunOptions } from '../../workers/pool.ts';
import { NotFoundError } from '../store/failures.ts';
import { pixelsIn } from '../store/pixels.ts';
import { readStudy } from '../store/studies.ts';
import type { ServiceContext } from './context.ts';

export interface ExportRequest {
  study: number;
  scan: string;
  /** The scan itself if left out. */
  image?: ImageRef;
  /** Every frame if left out. */
  frame?: number;
  format: ExportFormatId;
}

/** The file's own details, as the user has corrected them. */
function detailsOf(study: Study, scan: ScanRecord): ScanDetails {
  const { subjectId, date, time, tracer } = scan;
  const given = (text: string): string | undefined => text || undefined;
  return {
    ...scan.origin.details,
    subject: given(subjectNameOf(study, subjectId)),
    date: isDate(date) ? date : undefined,
    time: parseTime(time) && time,
    tracer: given(tracer),
    scanner: given(study.scanner),
  };
}

function imageOn(study: Study, scan: ScanRecord, ref: ImageRef, frame: number): StudyImage {
  const image = resolveImage(study, scan, frame, ref);
  if (!image) throw new NotFoundError('that image is no longer in the study. Choose another.');
  if (frame >= scanOf(study, image.ownerId).origin.frames) throw new NotFoundError(`this scan has no frame ${frame}.`);
  return image;
}

/** One file never mixes runs with different settings. */
function checkAreAlike(images: readonly StudyImage[], frames: readonly number[], isSeries: boolean): void {
  const missing = images.findIndex(({ address }) => !address);
  if (missing >= 0) {
    const where = isSeries ? ` on frame ${frames[missing]}` : '';
    throw new InputError(`there is no ${images[missing].label} result${where} yet. Run the method first.`);
  }
  const recipes = images.flatMap(({ result }) => result?.recipe ?? []);
  if (recipes.some((recipe) => !sameRecipe(recipe, recipes[0])))
    throw new InputError('these frames were run with different settings. Apply one setting to every frame first.');
}

/** A scan, or an image made from it, as the bytes of a file. */
export async function exportImage(
  { db, pool }: ServiceContext,
  { image: ref = THE_SCAN, format, ...request }: ExportRequest,
  options: RunOptions = {},
): Promise<Uint8Array> {
  const study = readStudy(db, request.study);
  const scan = scanOf(study, request.scan);
  const frames =
    request.frame === undefined ? range(framesOfImage(study, imageOn(study, scan, ref, 0))) : [request.frame];
  const images = frames.map((frame) => imageOn(study, scan, ref, frame));
  checkAreAlike(images, frames, scan.origin.frames > 1);
  const [{ label, result, isResidual, grid, ownerId }] = images;
  const problem = exportProblem(format, grid, frames.length);
  if (problem) throw new InputError(problem);
  const pixels = images.flatMap(({ address }) =>
    address ? { ...grid, data: readImage(pixelsIn(db), study, address).data } : [],
  );
  const made = result && `${isResidual ? 'Residual of ' : ''}${describeRun(result.recipe)}`;
  const description = made ?? (ref.kind === 'scan' || ref.kind === 'other-scan' ? undefined : label);
  const ofSeries = detailsOf(study, scanOf(study, ownerId));
  const details = request.frame === undefined ? ofSeries : detailsOfFrame(ofSeries, request.frame);
  return pool.run('write', { scan: { frames: pixels, details, notices: [] }, format, description }, options);
}
