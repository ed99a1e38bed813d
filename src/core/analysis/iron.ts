import { min, sum } from 'd3-array';
import type { Tracer } from '../experiment/tracers.ts';
import { calibrate, FIT_RULE } from '../measure/iron/calibration.ts';
import type { CalibrationInUse, FittedSources, FrameReadings } from '../measure/iron/quantification.ts';
import { quantify, standardsOf } from '../measure/iron/quantify.ts';
import type { IronRow } from '../measure/iron/rows.ts';
import { FINISHED, type OnProgress, splitProgress, STARTED } from '../progress.ts';
import { shapeOf } from '../study/annotations.ts';
import { type CalibrationRecord, givesSameIron, type SourcePsf, type StudyCalibration } from '../study/calibration.ts';
import { fitScanSources, type IronHost, psfOfCalibration, type ScanSources, sourcesOf } from './iron-fits.ts';
import type { IronInputs, IronScan } from './iron-inputs.ts';
import { withCourses } from './iron-courses.ts';
import { isBrightBeside, NO_STANDARDS, NO_TRACER, rowsOf, UNMARKED_SOURCE } from './iron-rows.ts';
import { measureTracerPeak } from './tracers.ts';

/** One of a study's calibrations, once its standards have been measured. */
export interface MeasuredCalibration extends CalibrationInUse {
  /** The library's later version of a copy. */
  readonly newer: CalibrationRecord | null;
}

export interface StudyIron {
  /** They are listed by their ids in the study. */
  readonly calibrations: Readonly<Record<string, MeasuredCalibration>>;
  /** They are listed by the ids of their scans. */
  readonly sources: Readonly<Record<string, FittedSources>>;
  /** The samples, by date, frame and region. */
  readonly rows: readonly IronRow[];
  /** The calibrations that are dilution series of this study. */
  readonly tracers: readonly Tracer[];
}

export const NO_IRON: StudyIron = { calibrations: {}, sources: {}, rows: [], tracers: [] };

/** How long the PSF's fit and the reading of one frame take, where the fit of one frame's sources takes one. */
const PSF_FIT_WEIGHT = 4;
const READING_WEIGHT = 0.02;
/** Each further frame adds this share to the solver's steps. */
const FURTHER_FRAME_WEIGHT = 0.25;

interface ReadScan extends ScanSources {
  readonly scan: IronScan;
  readonly frames: readonly FrameReadings[];
}

const hasSources = (scan: IronScan): boolean => sourcesOf(scan).length > 0;

function weightsOf(scan: IronScan): [fit: number, reading: number] {
  const frames = scan.summedAddresses.length;
  return [hasSources(scan) ? 1 + FURTHER_FRAME_WEIGHT * (frames - 1) : 0, READING_WEIGHT * frames];
}

async function readScan(
  host: IronHost,
  scan: IronScan,
  psf: SourcePsf | null,
  onProgress: OnProgress,
): Promise<ReadScan> {
  const { id, geometry, summedAddresses } = scan;
  const [onFit, onReading] = splitProgress(onProgress, weightsOf(scan));
  const { sources, unmarkedSignal } = await fitScanSources(host, scan, psf, onFit);
  const shapes = scan.regions.map((region) => ({ ...shapeOf(region), knownIronUg: null }));
  const frames = await host.cached(id, ['readings', geometry, summedAddresses, shapes, sources], () => {
    const toRead = summedAddresses.map((address, frame) => {
      const image = host.read(address ?? { kind: 'frame', scan: id, frame });
      return { image, lacksSummedImage: address === null, shapes, sources, frame };
    });
    return host.runStep('read-regions', toRead, onReading);
  });
  onReading(FINISHED);
  return { scan, sources, unmarkedSignal, frames };
}

/** The standards of all these scans as one calibration. */
function pooledStandards(
  read: readonly ReadScan[],
  psf: SourcePsf | null,
  { kept, isDilutionSeries }: Extract<StudyCalibration, { kind: 'standards' }>,
): CalibrationRecord | null {
  const candidatesIn = ({ scan, frames }: ReadScan): Parameters<typeof standardsOf>[0] =>
    frames[scan.keyFrame].readings.map((reading, nth) => ({ ...reading, region: scan.regions[nth], scan: scan.name }));
  const candidates = read.flatMap(candidatesIn);
  const pooled = standardsOf(candidates);
  if (!pooled) return null;
  // A bright standard's uncertainty includes a share of its own signal, so the faintest show the noise.
  const leastUg = min(pooled.standards, ({ ironUg }) => ironUg);
  const faintest = standardsOf(candidates.filter(({ region }) => region.knownIronUg === leastUg));
  const isFitted = pooled.rule === FIT_RULE;
  const contributes = (each: ReadScan): boolean => {
    const own = standardsOf(candidatesIn(each));
    return own !== null && (own.rule === FIT_RULE) === isFitted;
  };
  const { date, conditions, summedOn } = (read.find(contributes) ?? read[0]).scan;
  return {
    id: '',
    version: 1,
    name: kept?.name ?? '',
    date,
    image: summedOn.series,
    ...conditions,
    ...pooled,
    ...(isDilutionSeries && { isDilutionSeries, blankSd: faintest?.blankSd ?? null }),
    psf: isFitted ? psf : null,
  };
}

function measuredCopy(host: IronHost, record: CalibrationRecord, isCorrected: boolean): MeasuredCalibration {
  const latest = host.latestCalibration(record.id);
  const newer = latest && latest.version > record.version && !givesSameIron(latest, record) ? latest : null;
  return { record, isCopy: true, isOutdated: isCorrected || newer !== null, newer };
}

/** The iron in every region of a study. The scans that share a calibration are measured with one PSF. */
export async function measureIron(host: IronHost, inputs: IronInputs, onProgress?: OnProgress): Promise<StudyIron> {
  const usersOf = ({ id }: StudyCalibration): IronScan[] => inputs.scans.filter((scan) => scan.calibrationId === id);
  const copiedPsfOf = (each: StudyCalibration): SourcePsf | null => (each.kind === 'copy' ? each.record.psf : null);
  const weights = inputs.calibrations.map((each) => [
    !copiedPsfOf(each) && usersOf(each).some(hasSources) ? PSF_FIT_WEIGHT : 0,
    ...usersOf(each).map((scan) => sum(weightsOf(scan))),
  ]);
  const parts = splitProgress(
    onProgress,
    weights.map((own) => sum(own)),
  );
  const calibrations: Record<string, MeasuredCalibration> = {};
  const readById = new Map<string, ReadScan>();
  const tracers: Tracer[] = [];

  for (const [nth, calibration] of inputs.calibrations.entries()) {
    const scans = usersOf(calibration);
    const [onPsf, ...onScans] = splitProgress(parts[nth], weights[nth]);
    if (scans.length > 0) onPsf(STARTED);
    const psf = await psfOfCalibration(host, inputs, calibration, onPsf);
    const read: ReadScan[] = [];
    for (const [index, scan] of scans.entries()) read.push(await readScan(host, scan, psf, onScans[index]));
    for (const each of read) readById.set(each.scan.id, each);
    calibrations[calibration.id] =
      calibration.kind === 'copy'
        ? measuredCopy(host, calibration.record, inputs.correctedCopyIds.includes(calibration.id))
        : {
            record: pooledStandards(read, psf, calibration),
            isCopy: false,
            isOutdated: false,
            newer: null,
          };
    const { record, isCopy } = calibrations[calibration.id];
    const line = !isCopy && record?.isDilutionSeries && calibrate(record);
    if (line) tracers.push({ ...(await measureTracerPeak(host, scans)), line });
  }

  const inTimeOrder = inputs.scans.flatMap(({ id }) => readById.get(id) ?? []);
  const rows = inTimeOrder.flatMap(({ scan, frames, unmarkedSignal }) => {
    const calibration = calibrations[scan.calibrationId];
    const quantified = frames.map((frame) => quantify(frame, { ...scan, calibration }));
    const hasSourceUnmarked = isBrightBeside(unmarkedSignal, quantified[scan.keyFrame]);
    const isInCourse = inTimeOrder.some((other) => other.scan !== scan && other.scan.subjectId === scan.subjectId);
    const isPlanned = scan.givenHours !== null || scan.group !== null || scan.regions.some((each) => each.isFollowing);
    return rowsOf(scan, quantified, [
      ...(hasSourceUnmarked && (isInCourse || isPlanned) ? [UNMARKED_SOURCE] : []),
      ...(tracers.length > 0 && !calibration.record ? [NO_STANDARDS] : []),
      ...(tracers.length > 1 && !scan.conditions.tracer && !calibration.isCopy ? [NO_TRACER] : []),
    ]);
  });
  return {
    calibrations,
    sources: Object.fromEntries(inTimeOrder.map(({ scan, sources }) => [scan.id, sources])),
    rows: withCourses(rows, inputs),
    tracers,
  };
}
