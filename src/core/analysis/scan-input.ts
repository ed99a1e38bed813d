import { type Image, unitOf, withData } from '../image/image.ts';
import type { Raster } from '../image/resample.ts';
import type { Scores } from '../image/scores.ts';
import type { CalibrationInUse } from '../measure/iron/quantification.ts';
import type { MeasuredImage } from '../measure/measured-image.ts';
import type { GradedVessel } from '../measure/vessel/vessel-text.ts';
import { isProfileLine, isVessel, shapeOf } from '../study/annotations.ts';
import { sameLattice } from '../study/geometry.ts';
import type { ImageRef } from '../study/image-ref.ts';
import { measuredImagesOf, type PixelAddress, type StudyImage } from '../study/images.ts';
import { needsSpacing, recipeOf } from '../study/recipe.ts';
import type { ResultRecord, ScanRecord, Study } from '../study/records.ts';
import { calibrationOf, gridOfScan } from '../study/scans.ts';
import type { StudyIron } from './iron.ts';
import { ironScanOf } from './iron-inputs.ts';
import { judgementInputOf, judgementKey, type Judgements } from './judge.ts';
import type { MeasurementInput } from './measure.ts';
import { diameterJobOf, isMarkedAsVessel, jobKey, type ObjectFindings, vesselJobOf } from './object-inputs.ts';

/** Gives the per-scan step its pixels. It has one form over a `StudyStore`, and one over the window's cache. */
export interface ImageProvider {
  /** Stored pixels on their scan's grid. It gives null while they are on their way. */
  read(address: PixelAddress): Image | null;
  resamplesOf(image: StudyImage): readonly Raster[] | undefined;
  /** The estimate so far of a run that will replace this image. */
  estimateOf?(image: StudyImage): Image | undefined;
}

/** What the slow steps have found for a study. */
export interface SlowFindings {
  readonly iron: StudyIron;
  readonly judgements: Judgements;
  readonly objects: ObjectFindings;
}

export interface AnalysedImage extends MeasuredImage {
  readonly ref: ImageRef;
  /** It is null unless the image is a stored run of a method. */
  readonly result: ResultRecord | null;
  readonly colour: string;
  readonly scores: Scores | null;
  /** Why it has no scores, or no trust check as an imported result. */
  readonly judgementProblem: string | null;
}

/** An image that should be measured and is not. */
export interface SkippedImage {
  readonly ref: ImageRef;
  readonly label: string;
  readonly reason: string;
}

export interface ScanInput extends MeasurementInput<AnalysedImage> {
  readonly skipped: readonly SkippedImage[];
}

/** Why an image cannot lie beside its scan, or null if it can. Each reason also reads well after a list of images. */
export function whyLeftOut({ address, method, grid }: StudyImage, scan: ScanRecord): string | null {
  if (address) return sameLattice(grid, gridOfScan(scan)) ? null : 'the pixel grid is not that of this scan.';
  return method && needsSpacing(recipeOf(scan, method), scan)
    ? 'the scan has no spacing.'
    : 'no run has finished on this frame.';
}

/** A study's copy is used at once. Standards are used once they have been measured. */
function calibrationInUse(study: Study, scan: ScanRecord, { calibrations }: StudyIron): CalibrationInUse {
  const chosen = calibrationOf(study, scan);
  const measured = chosen && calibrations[chosen.id];
  const isOutdated = measured?.isOutdated ?? false;
  if (chosen?.kind === 'copy') return { record: chosen.record, isCopy: true, isOutdated };
  return { record: measured?.record ?? null, isCopy: false, isOutdated };
}

function ironInputOf(study: Study, scan: ScanRecord, read: ImageProvider['read'], iron: StudyIron): ScanInput['iron'] {
  const ironScan = ironScanOf(study, scan);
  if (!ironScan) return null;
  const { frame } = scan.analysis;
  const { regions, summedOn, conditions, summedAddresses } = ironScan;
  const summed = summedAddresses[frame];
  const image = read(summed ?? { kind: 'frame', scan: scan.id, frame });
  if (!image) return null;
  const sources = iron.sources[scan.id] ?? {};
  return {
    frame: { image, lacksSummedImage: summed === null, shapes: regions.map(shapeOf), sources, frame },
    context: { regions, summedOn, conditions, calibration: calibrationInUse(study, scan, iron) },
  };
}

function gradedVesselsOf(study: Study, scan: ScanRecord, { vessels }: ObjectFindings): GradedVessel[] {
  return scan.marks.filter(isVessel).flatMap((mark) => {
    const job = vesselJobOf(study, scan, mark);
    const fitted = job && vessels[jobKey(job)];
    return fitted ? { ...fitted, mark, unit: unitOf(gridOfScan(scan)), isOfSeries: scan.origin.frames > 1 } : [];
  });
}

/** Gathers all that `measureScan` needs of one scan. It reads no view, and it is quick enough for every step of a drag. */
export function scanInputOf(study: Study, scan: ScanRecord, provider: ImageProvider, found: SlowFindings): ScanInput {
  const images: AnalysedImage[] = [];
  const skipped: SkippedImage[] = [];
  for (const wanted of measuredImagesOf(study, scan)) {
    const { ref, key, label, series, colour, grid, address, result, isOfOtherGeometry } = wanted;
    const unjudged = { ref, key, label, series, colour, result: null, scores: null, judgementProblem: null };
    const estimate = provider.estimateOf?.(wanted);
    const reason = estimate ? null : whyLeftOut(wanted, scan);
    const stored = !estimate && !reason && address && provider.read(address);
    if (reason) skipped.push({ ref, label, reason });
    if (estimate) images.push({ ...unjudged, image: estimate });
    if (!stored) continue;
    const judgementInput = judgementInputOf(study, scan, wanted);
    const judgement = judgementInput && found.judgements[judgementKey(judgementInput)];
    images.push({
      ...unjudged,
      image: withData(grid, stored.data),
      result,
      isOfOtherGeometry,
      resamples: provider.resamplesOf(wanted),
      importedTrust: judgement?.trust,
      scores: judgement?.scores ?? null,
      judgementProblem: judgement?.problem ?? null,
    });
  }
  const { baseline, fit, resolvedDip, stenosis } = scan.analysis;
  const diameterJob = diameterJobOf(study, scan);
  return {
    images: images.at(0)?.ref.kind === 'scan' ? images : [],
    skipped,
    lines: scan.marks.filter(isProfileLine),
    widthSettings: { baseline, fit, resolvedDip },
    stenosis,
    isOfVessel: isMarkedAsVessel(scan),
    sizes: (diameterJob && found.objects.diameters[jobKey(diameterJob)]) ?? null,
    vessels: gradedVesselsOf(study, scan, found.objects),
    iron: ironInputOf(study, scan, provider.read, found.iron),
  };
}
