import { range } from 'd3-array';
import { standardsFor } from '../edits/calibrations.ts';
import type { Grid } from '../image/image.ts';
import type { SummedImage } from '../measure/iron/quantification.ts';
import type { RowGroup } from '../measure/iron/rows.ts';
import type { Moment } from '../moment.ts';
import { isSameData } from '../plain-data.ts';
import type { FrameTiming } from '../scan.ts';
import type { Region } from '../study/annotations.ts';
import type { Conditions, StudyCalibration } from '../study/calibration.ts';
import { type PixelAddress, resolveImage } from '../study/images.ts';
import { recipeOf, sameRecipe } from '../study/recipe.ts';
import type { MeasuredPsfChoice, ScanRecord, Study } from '../study/records.ts';
import { gridOfScan, isAnalysed, regionsOf } from '../study/scans.ts';
import { SERIES } from '../study/series.ts';
import { type SubjectDoubt, subjectDoubts } from '../study/subject-doubts.ts';
import { conditionsOf, controlGroupOf, identityOf, scansInTimeOrder } from '../study/subjects.ts';

/** All that a scan's iron depends on, besides the pixels that it names. */
export interface IronScan extends Moment {
  readonly id: string;
  readonly name: string;
  readonly subjectId: string | null;
  readonly subject: string;
  readonly group: RowGroup | null;
  readonly doseUg: number | null;
  readonly timeZero: Moment | null;
  readonly givenHours: number | null;
  readonly conditions: Conditions;
  readonly geometry: ScanRecord['geometry'];
  readonly grid: Grid;
  readonly timing: FrameTiming;
  /** The brightest frame stands for a time series in the trend and in a calibration. */
  readonly keyFrame: number;
  readonly largestValue: number;
  readonly regions: readonly Region[];
  readonly calibrationId: string;
  /** The scan of a point source that the user chose as its PSF. */
  readonly pointSource: MeasuredPsfChoice | null;
  readonly summedOn: SummedImage;
  /** For each frame, the image that regions are summed on. It is null where that image has not been made. */
  readonly summedAddresses: readonly (PixelAddress | null)[];
}

/** All that a study's iron depends on. The iron is worked out from nothing else, so it changes only when this does. */
export interface IronInputs {
  /** The scans that have regions, in order of time. */
  readonly scans: readonly IronScan[];
  /** They are among the subjects that have a sample. */
  readonly doubts: readonly SubjectDoubt[];
  readonly calibrations: readonly StudyCalibration[];
  /** The copies that were made from this study's standards, whose masses have since been corrected. */
  readonly correctedCopyIds: readonly string[];
}

/** A curve is summed on one kind of image, made with one recipe. That is the recipe of the frame that is measured. */
function summedImagesOf(
  study: Study,
  scan: ScanRecord,
  regions: readonly Region[],
): Pick<IronScan, 'summedOn' | 'summedAddresses'> {
  const frames = range(scan.origin.frames);
  const { quantifyOn, frame: measuredFrame } = scan.analysis;
  if (quantifyOn.kind === 'scan' || regions.every(({ kind }) => kind === 'source')) {
    return {
      summedOn: { label: SERIES.reconstruction.label, series: 'reconstruction' },
      summedAddresses: frames.map((frame) => ({ kind: 'frame', scan: scan.id, frame })),
    };
  }
  const measured = resolveImage(study, scan, measuredFrame, quantifyOn);
  const recipe = measured?.result?.recipe ?? (measured?.method && recipeOf(scan, measured.method));
  return {
    summedOn: { label: measured?.label ?? 'a deleted run', series: measured?.series ?? 'reconstruction' },
    summedAddresses: frames.map((frame) => {
      const { result, address = null } = resolveImage(study, scan, frame, quantifyOn) ?? {};
      const isAlike = result?.scan === scan.id && result.frame === frame && recipe && sameRecipe(result.recipe, recipe);
      return isAlike ? address : null;
    }),
  };
}

/** Gives null for a scan that has no iron to measure. */
export function ironScanOf(study: Study, scan: ScanRecord): IronScan | null {
  const regions = regionsOf(study, scan);
  if (!isAnalysed(scan) || regions.length === 0) return null;
  const { id, name, subjectId, date, time, givenHours, geometry, origin, settings } = scan;
  const subject = study.subjects.find((each) => each.id === subjectId);
  const group = study.groups.find((each) => each.id === subject?.groupId);
  const { frameSeconds, frameTimesSeconds } = origin.details;
  return {
    id,
    name,
    subjectId,
    subject: identityOf(study, scan).subject,
    group: group ? { ...group, isControl: group === controlGroupOf(study) } : null,
    doseUg: subject?.doseUg ?? null,
    timeZero: subject?.timeZero ?? null,
    givenHours,
    date,
    time,
    conditions: conditionsOf(scan),
    geometry,
    grid: gridOfScan(scan),
    timing: { frameSeconds, frameTimesSeconds },
    keyFrame: origin.brightestFrame ?? 0,
    largestValue: origin.range.max,
    regions,
    calibrationId: scan.analysis.calibrationId,
    pointSource: settings.otherPsf?.kind === 'measured' ? settings.otherPsf : null,
    ...summedImagesOf(study, scan, regions),
  };
}

function isCorrectedCopy(study: Study, calibration: StudyCalibration): boolean {
  if (calibration.kind !== 'copy' || !calibration.isOfOwnStandards) return false;
  const marked = standardsFor(study, calibration.id).flatMap(({ knownIronUg }) => knownIronUg ?? []);
  const copied = calibration.record.standards.map(({ ironUg }) => ironUg);
  return marked.length > 0 && !isSameData(marked.sort(), copied.sort());
}

export function ironInputsOf(study: Study): IronInputs {
  const withSamples = study.scans.filter((scan) => regionsOf(study, scan).some(({ role }) => role === 'sample'));
  return {
    doubts: subjectDoubts(study, withSamples),
    scans: scansInTimeOrder(study).flatMap((scan) => ironScanOf(study, scan) ?? []),
    calibrations: study.calibrations,
    correctedCopyIds: study.calibrations.filter((each) => isCorrectedCopy(study, each)).map(({ id }) => id),
  };
}
