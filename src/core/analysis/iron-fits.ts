import { range, sort } from 'd3-array';
import type { Grid, Image } from '../image/image.ts';
import type { FittedSource, FittedSources } from '../measure/iron/quantification.ts';
import { markedIndex } from '../measure/regions/region-growth.ts';
import { runsOnScan } from '../measure/sources/runs-on-scan.ts';
import { isSameData } from '../plain-data.ts';
import type { OnProgress } from '../progress.ts';
import type { PsfModel } from '../psf/model.ts';
import type { MeasuredPsf } from '../psf/source.ts';
import type { Region } from '../study/annotations.ts';
import { onPixelsOf, type SourcePsf, type StudyCalibration } from '../study/calibration.ts';
import type { PixelAddress } from '../study/images.ts';
import type { MeasuredPsfChoice, Study } from '../study/records.ts';
import { type AnalysisHost, readMeasuredPsf } from './choose-psf.ts';
import type { IronInputs, IronScan } from './iron-inputs.ts';
import type { RunStep } from './steps.ts';
import { readImage, type StudyStore } from './store.ts';

/** The brightest scans of standards show the PSF, and fainter ones would add only time. */
const MAX_SCANS_FOR_PSF = 6;

/** What the iron is given besides its inputs. It has no study, so nothing but those inputs can decide a number. */
export interface IronHost extends Pick<StudyStore, 'cached' | 'latestCalibration'> {
  readonly runStep: RunStep;
  read(address: PixelAddress): Image;
  readPsf(choice: MeasuredPsfChoice): MeasuredPsf;
}

export function ironHostOf({ store, runStep }: AnalysisHost, study: Study): IronHost {
  return {
    runStep,
    read: (address) => readImage(store, study, address),
    readPsf: (choice) => readMeasuredPsf(store, study, choice),
    cached: (scanId, key, make) => store.cached(scanId, key, make),
    latestCalibration: (id) => store.latestCalibration(id),
  };
}

type SourceRegion = Extract<Region, { kind: 'source' }>;

export const sourcesOf = ({ regions }: IronScan): SourceRegion[] => regions.filter((each) => each.kind === 'source');
export const standardsIn = (scan: IronScan): SourceRegion[] =>
  sourcesOf(scan).filter(({ role }) => role === 'standard');
const placesOf = (sources: readonly SourceRegion[]): unknown[] => sources.map(({ at, plane }) => [at, plane]);

function framesOf(host: IronHost, { id, summedAddresses }: IronScan): Image[] {
  return range(summedAddresses.length).map((frame) => host.read({ kind: 'frame', scan: id, frame }));
}

/** The model of a point source that the user chose, on the pixels of a scan. */
export function modelOfChosenPoint(
  host: IronHost,
  scanId: string,
  grid: Grid,
  choice: MeasuredPsfChoice,
): Promise<PsfModel> {
  return host.cached(scanId, ['point source', choice, grid], () =>
    host.runStep('fit-point-source', { psf: host.readPsf(choice), scan: grid }),
  );
}

async function psfOfPointSource(host: IronHost, scan: IronScan, choice: MeasuredPsfChoice): Promise<SourcePsf> {
  const model = await modelOfChosenPoint(host, scan.id, scan.grid, choice);
  return { model, misfit: 0, signalError: 0, spacingMm: scan.conditions.spacingMm };
}

async function psfOfStandards(
  host: IronHost,
  scans: readonly IronScan[],
  onProgress: OnProgress,
): Promise<SourcePsf | null> {
  const key = ['standards', scans.map((scan) => [scan.id, scan.geometry, placesOf(standardsIn(scan))])] as const;
  const fit = await host.cached(scans[0].id, key, () => {
    const given = scans.map((scan) => {
      const frames = framesOf(host, scan);
      const points = standardsIn(scan).map((region) => markedIndex(frames[scan.keyFrame], region));
      return { frames, points: points.filter((point) => point !== null) };
    });
    return host.runStep('fit-standards', given, onProgress);
  });
  return fit && { ...fit, spacingMm: scans[0].conditions.spacingMm };
}

/**
 * The PSF for the sources of scans that share a calibration: the point source that was chosen for the standards' scan, or
 * else the PSF that the standards show. With no standards, the first scan's narrowest sources take their place.
 */
async function fitSharedPsf(
  host: IronHost,
  scans: readonly IronScan[],
  onProgress: OnProgress,
): Promise<SourcePsf | null> {
  const withStandards = scans.filter((scan) => standardsIn(scan).length > 0);
  const brightestFirst = sort(withStandards, ({ largestValue }) => -largestValue);
  const chosen = (withStandards.length > 0 ? brightestFirst : scans.slice(0, 1)).find(({ pointSource }) => pointSource);
  if (chosen?.pointSource) return psfOfPointSource(host, chosen, chosen.pointSource);
  for (const scan of new Set([...brightestFirst, ...scans])) {
    const alike = brightestFirst.filter(
      (other) => other !== scan && isSameData([other.grid.shape, other.conditions], [scan.grid.shape, scan.conditions]),
    );
    const psf = await psfOfStandards(host, [scan, ...alike].slice(0, MAX_SCANS_FOR_PSF), onProgress);
    if (psf) return psf;
  }
  return null;
}

/** The PSF with which the scans that use a calibration are measured. A copy brings its own. */
export async function psfOfCalibration(
  host: IronHost,
  { scans }: IronInputs,
  calibration: StudyCalibration,
  onProgress: OnProgress,
): Promise<SourcePsf | null> {
  if (calibration.kind === 'copy' && calibration.record.psf) return calibration.record.psf;
  const users = scans.filter((scan) => scan.calibrationId === calibration.id && sourcesOf(scan).length > 0);
  return fitSharedPsf(host, users, onProgress);
}

function unfitted(at: SourceRegion['at'], problem: string): FittedSource {
  return { at, pixels: [], touching: [], isAtBorder: false, isOnRim: false, frames: [], problem };
}

export interface ScanSources {
  readonly sources: FittedSources;
  /** The signal of the brightest source that has no mark, or zero. */
  readonly unmarkedSignal: number;
}

/** Fits all the sources of one scan at once. Naming a region or typing a mass changes no fit. */
export async function fitScanSources(
  host: IronHost,
  scan: IronScan,
  psf: SourcePsf | null,
  onProgress: OnProgress,
): Promise<ScanSources> {
  const regions = sourcesOf(scan);
  const { shape } = scan.grid;
  const refuse = (problem: string): ScanSources => ({
    sources: Object.fromEntries(regions.map(({ id, at }) => [id, unfitted(at, problem)])),
    unmarkedSignal: 0,
  });
  if (regions.length === 0) return { sources: {}, unmarkedSignal: 0 };
  if (!psf)
    return refuse(
      'No source stands out enough to show how the scanner blurs. Use a calibration, which brings that with it.',
    );
  if (psf.model.scalePx.length !== shape.length)
    return refuse(
      `It is in a ${shape.length}-D scan, and the standards were not. Scan the standards in the same mode.`,
    );

  const model = onPixelsOf(scan.grid, psf);
  const { inside, fits } = await host.cached(
    scan.id,
    ['sources', scan.geometry, model, placesOf(regions)],
    async () => {
      const frames = framesOf(host, scan);
      const indices = regions.map((region) => markedIndex(frames[scan.keyFrame], region));
      const points = indices.filter((index) => index !== null);
      return {
        inside: range(regions.length).filter((nth) => indices[nth] !== null),
        fits: await host.runStep('fit-sources', { frames, psf: model, points }, onProgress),
      };
    },
  );
  const fittedSource = ({ at }: SourceRegion, nth: number): FittedSource => {
    if (!inside.includes(nth)) return unfitted(at, 'Its point lies outside the image. Move it onto the source.');
    const { pixels, workingShape, touching, isAtBorder, isOnRim, frames } = fits.marked[inside.indexOf(nth)];
    if (pixels.length === 0)
      return unfitted(at, 'It cannot be told apart from the source beside it, which counts the iron of both.');
    return {
      at,
      pixels: runsOnScan(pixels, workingShape, shape),
      touching: touching.map((other) => regions[inside[other]].id),
      isAtBorder,
      isOnRim,
      frames,
      problem: null,
    };
  };
  const sources = Object.fromEntries(regions.map((region, nth) => [region.id, fittedSource(region, nth)]));
  return { sources, unmarkedSignal: fits.unmarkedSignal };
}
