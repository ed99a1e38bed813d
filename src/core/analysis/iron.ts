import { group, sort, sum } from 'd3-array';
import type { Engine } from '../engine/engine.ts';
import { type Image, statisticsOf } from '../image/image.ts';
import { FIT_RULE } from '../measure/iron/calibration.ts';
import type { FittedSource, IronContext, Quantification } from '../measure/iron/quantification.ts';
import { quantify, standardsOf } from '../measure/iron/quantify.ts';
import { regionName } from '../measure/iron/quantify-warnings.ts';
import type { IronRow } from '../measure/iron/trend.ts';
import type { MeasuredImage } from '../measure/measured-image.ts';
import { markedIndex } from '../measure/regions/region-growth.ts';
import { fitPsfToSources, type StandardsPsf, type StandardsScan } from '../measure/sources/fit-psf.ts';
import { fitSources, meanFrame, type SourceFit } from '../measure/sources/fit-sources.ts';
import { runsOnScan } from '../measure/sources/runs-on-scan.ts';
import { countSteps, FINISHED, type OnProgress, splitProgress, STARTED } from '../progress.ts';
import { modelOfPointSource } from '../psf/blind/given-psf.ts';
import type { MeasuredPsf } from '../psf/source.ts';
import { type CalibrationRecord, type Conditions, onPixelsOf, type SourcePsf } from '../study/calibration.ts';
import { isSource, type Review, type SourceRegion } from '../study/review.ts';
import type { ScanRecord, Study } from '../study/records.ts';
import { byDate, conditionsOf, daysBetween, identityOf, isDate } from '../study/subjects.ts';

export interface IronScan {
  readonly number: number;
  readonly name: string;
  /** The same for the same pixels, laid out in the same way. */
  readonly checksum: string;
  readonly subject: string;
  readonly date: string;
  readonly conditions: Conditions;
  readonly frameSeconds: number | null;
  /** The brightest frame of the scan. */
  readonly keyFrame: number;
  readonly review: Review;
  /** The scan of a point source that the user chose as its PSF, with what decides its pixels. */
  readonly pointSource?: MeasuredPsf & { readonly checksum: string };
  /** For each frame, the scan and then any result that its regions are measured on. */
  readonly frames: readonly (readonly MeasuredImage[])[];
}

/** Fits take seconds, and naming a region or typing a mass changes none. Each is kept under all that decides it. */
export type FitCache = Record<string, StandardsPsf | SourceFit[] | null>;

export interface StudyIron {
  /** The kept one, or else that of all the study's standards. */
  readonly calibration: CalibrationRecord | null;
  /** By scan number. */
  readonly sources: Readonly<Record<number, IronContext['sources']>>;
  /** The samples, by date, frame and region. */
  readonly rows: readonly IronRow[];
}

/** The brightest scans of standards show the PSF, and fainter ones would add only time. */
const MOST_SCANS_FOR_PSF = 6;

/** How long the PSF's fit and the reading of one frame take, where the fit of one frame's sources takes one. */
const PSF_FIT_WEIGHT = 4;
const READING_WEIGHT = 0.02;

export interface IronListeners {
  readonly onProgress?: OnProgress;
  /** Hears of each new fit as it is made, so that one can outlive a measurement that is cancelled. */
  readonly onFit?: (key: string, fit: FitCache[string]) => void;
}

type Remember = <T extends FitCache[string]>(key: unknown[], compute: () => T) => T;

const imagesOf = ({ frames }: IronScan): Image[] => frames.map(([{ image }]) => image);
const sourcesOf = ({ review }: IronScan): SourceRegion[] => review.annotations.filter(isSource);
const standardsIn = (scan: IronScan): SourceRegion[] => sourcesOf(scan).filter(({ role }) => role === 'standard');
/** Each further frame adds a quarter to the solver's steps. */
const fitWeightOf = ({ frames }: IronScan): number => 1 + (frames.length - 1) / 4;

function standardsScanOf(scan: IronScan): StandardsScan {
  const image = meanFrame(imagesOf(scan));
  const points = standardsIn(scan).map((region) => markedIndex(image, region));
  return { image, points: points.filter((point) => point !== null) };
}

function fromPointSource(
  { frames, conditions }: IronScan,
  source: NonNullable<IronScan['pointSource']>,
  remember: Remember,
): SourcePsf {
  const [{ image }] = frames[0];
  const fit = remember(['point source', source.checksum, image.shape, image.spacingMm], () => ({
    model: modelOfPointSource(source, image),
    misfit: 0,
    signalError: 0,
  }));
  return { ...fit, spacingMm: conditions.spacingMm };
}

/**
 * The point source that was chosen for the standards' scan, or else the PSF that the standards show. With no standards, the
 * first scan takes their place, and its narrowest sources do.
 */
function fitPsf(
  engine: Engine,
  scans: readonly IronScan[],
  remember: Remember,
  onProgress: OnProgress,
): SourcePsf | null {
  const withStandards = scans.filter((scan) => standardsIn(scan).length > 0);
  const brightestFirst = sort(withStandards, (scan) => -statisticsOf(scan.frames[scan.keyFrame][0].image.data).max);
  const chosen = (withStandards.length > 0 ? brightestFirst : scans.slice(0, 1)).find(({ pointSource }) => pointSource);
  if (chosen?.pointSource) return fromPointSource(chosen, chosen.pointSource, remember);
  for (const scan of new Set([...brightestFirst, ...scans])) {
    const layoutOf = ({ frames, conditions }: IronScan): string =>
      JSON.stringify([frames[0][0].image.shape, conditions]);
    const alike = brightestFirst.filter((other) => other !== scan && layoutOf(other) === layoutOf(scan));
    const used = [scan, ...alike].slice(0, MOST_SCANS_FOR_PSF);
    const given = used.map(standardsScanOf);
    const key = ['psf', used.map(({ checksum }) => checksum), given.map(({ points }) => points)];
    const fit = remember(key, () => fitPsfToSources(engine, given, onProgress));
    if (fit) return { ...fit, spacingMm: scan.conditions.spacingMm };
  }
  return null;
}

function fitScan(
  engine: Engine,
  scan: IronScan,
  psf: SourcePsf | null,
  remember: Remember,
  onProgress: OnProgress,
): IronContext['sources'] {
  const frames = imagesOf(scan);
  const regions = sourcesOf(scan);
  const unfitted = (at: SourceRegion['at'], problem: string): FittedSource => ({
    at,
    pixels: [],
    touching: [],
    isAtBorder: false,
    isOnRim: false,
    frames: [],
    problem,
  });
  const why = !psf
    ? 'No source stands out enough to show how the scanner blurs. Use a calibration, which brings that with it.'
    : psf.model.scalePx.length !== frames[0].shape.length &&
      `It is in a ${frames[0].shape.length}-D scan, and the standards were not. Scan the standards in the same mode.`;
  if (why || !psf) return Object.fromEntries(regions.map(({ id, at }) => [id, unfitted(at, String(why))]));
  const marked = regions.flatMap((region) =>
    [markedIndex(frames[scan.keyFrame], region)].flatMap((index) => (index ? { region, index } : [])),
  );
  const model = onPixelsOf(frames[0], psf);
  const points = marked.map(({ index }) => index);
  const fits = remember(['sources', scan.checksum, model, points], () =>
    fitSources(engine, frames, model, points, onProgress),
  );
  return Object.fromEntries(
    regions.map((region): [string, FittedSource] => {
      const { id, at } = region;
      const fit = fits[marked.findIndex((each) => each.region === region)];
      if (!fit) return [id, unfitted(at, 'Its point lies outside the image. Move it onto the source.')];
      if (fit.pixels.length === 0)
        return [id, unfitted(at, 'It cannot be told apart from the source beside it, which counts the iron of both.')];
      const pixels = runsOnScan(fit.pixels, fit.workingShape, frames[0].shape);
      const touching = fit.touching.map((nth) => marked[nth].region.id);
      return [
        id,
        { at, pixels, touching, isAtBorder: fit.isAtBorder, isOnRim: fit.isOnRim, frames: fit.frames, problem: null },
      ];
    }),
  );
}

function rowsOf(scan: IronScan, frames: readonly (Quantification | null)[]): IronRow[] {
  const { number, name, subject, date, frameSeconds, keyFrame } = scan;
  return frames.flatMap((quantification, frame) =>
    (quantification?.regions ?? [])
      .filter(({ region }) => region.role === 'sample')
      .map(({ region, signal, ironUg, uncertaintyUg, detectionLimitUg, isBelowLimit, cells }) => ({
        scan: number,
        scanName: name,
        subject,
        date,
        day: null,
        frame,
        isKeyFrame: frame === keyFrame,
        seconds: frameSeconds && Number((frame * frameSeconds).toPrecision(12)),
        region: regionName(region),
        signal,
        detectionLimitUg,
        isBelowLimit,
        cells,
        percentOfFirst: null,
        ironUg: isBelowLimit ? null : ironUg,
        uncertaintyUg: isBelowLimit ? null : uncertaintyUg,
        warnings: (quantification?.findings ?? []).flatMap(({ kind, message, regions }) =>
          !regions || regions.includes(region) ? { kind, message } : [],
        ),
      })),
  );
}

/** Adds each row's day and its percentage of the same region in the subject's first scan. The rows are in date order. */
function followed(rows: readonly IronRow[]): IronRow[] {
  const bySubject = group(rows, ({ subject }) => subject);
  const firsts = group(
    rows.filter(({ isKeyFrame }) => isKeyFrame),
    ({ subject }) => subject,
    ({ region }) => region,
  );
  return rows.map((row) => {
    const start = bySubject.get(row.subject)?.[0].date ?? '';
    const first = firsts.get(row.subject)?.get(row.region)?.[0];
    const field = first?.ironUg === null && !first.isBelowLimit ? 'signal' : 'ironUg';
    const value = row[field];
    const whole = first?.[field] ?? 0;
    return {
      ...row,
      day: isDate(row.date) && isDate(start) ? daysBetween(start, row.date) : null,
      percentOfFirst: value !== null && whole > 0 ? (100 * value) / whole : null,
    };
  });
}

/** The iron in every region of a study. `used` holds the fits that it took, from `known` or afresh. */
export function quantifyStudy(
  engine: Engine,
  given: readonly IronScan[],
  kept: CalibrationRecord | null,
  known: FitCache = {},
  { onProgress, onFit }: IronListeners = {},
): StudyIron & { used: FitCache } {
  const used: FitCache = {};
  const remember: Remember = (parts, compute) => {
    const key = JSON.stringify(parts);
    used[key] = key in known ? known[key] : compute();
    if (!(key in known)) onFit?.(key, used[key]);
    return used[key] as ReturnType<typeof compute>;
  };
  const scans = given.toSorted(byDate);
  const withSources = scans.filter((scan) => sourcesOf(scan).length > 0);
  const frameCount = sum(scans, ({ frames }) => frames.length);
  const [onPsf, onSources, onReadings] = splitProgress(onProgress, [
    kept?.psf || withSources.length === 0 ? 0 : PSF_FIT_WEIGHT,
    sum(withSources, fitWeightOf),
    READING_WEIGHT * frameCount,
  ]);
  onPsf(STARTED);
  const psf = kept?.psf ?? fitPsf(engine, withSources, remember, onPsf);
  onPsf(FINISHED);
  const onScans = splitProgress(onSources, withSources.map(fitWeightOf));
  const sources = Object.fromEntries(
    withSources.map((scan, nth) => [scan.number, fitScan(engine, scan, psf, remember, onScans[nth])]),
  );
  const measure = (scan: IronScan, frame: number, calibration: CalibrationRecord | null): Quantification | null =>
    quantify(scan.frames[frame], scan.review, {
      sources: sources[scan.number] ?? {},
      frame,
      calibration,
      conditions: scan.conditions,
    });

  const calibrating = scans
    .filter(({ review }) => !kept && review.annotations.some((each) => 'role' in each && each.role === 'standard'))
    .map((scan) => ({ scan, measured: measure(scan, scan.keyFrame, null) }));
  const standards = standardsOf(
    calibrating.flatMap(({ scan, measured }) =>
      (measured?.regions ?? []).map((reading) => ({ ...reading, scan: scan.name })),
    ),
  );
  const first = calibrating.find(({ scan }) => scan.name === standards?.standards[0].scan);
  const pooled = standards &&
    first && {
      id: '',
      name: '',
      date: first.scan.date,
      image: first.measured?.series ?? 'reconstruction',
      ...first.scan.conditions,
      ...standards,
      psf: standards.rule === FIT_RULE ? psf : null,
    };
  const calibration = kept ?? pooled ?? null;
  const onReading = countSteps(onReadings, frameCount);
  const rows = scans.flatMap((scan) =>
    rowsOf(
      scan,
      scan.frames.map((_, frame) => {
        onReading();
        return measure(scan, frame, calibration);
      }),
    ),
  );
  return { calibration, sources, rows: followed(rows), used };
}

/** What the frame on show of one scan takes from its study's iron. */
export function ironContextOf({ sources, calibration }: StudyIron, study: Study, scan: ScanRecord): IronContext {
  return {
    sources: sources[scan.number] ?? {},
    frame: scan.view.frame,
    calibration: study.calibration ?? (calibration?.id ? null : calibration),
    conditions: conditionsOf(scan, identityOf(study, scan).tracer),
  };
}
