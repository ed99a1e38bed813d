import { greatest } from 'd3-array';
import type { Image } from '../image/image.ts';
import type { ObjectPsf } from '../measure/objects/object-psf.ts';
import { markedIndex } from '../measure/regions/region-growth.ts';
import type { SourceSizes } from '../measure/vials/size.ts';
import { FINISHED, type OnProgress, splitProgress } from '../progress.ts';
import { modelOf } from '../psf/given/prepare.ts';
import type { PsfModel } from '../psf/model.ts';
import { onPixelsOf } from '../study/calibration.ts';
import type { Study } from '../study/records.ts';
import { gridOfScan, scanOf } from '../study/scans.ts';
import { type AnalysisHost, blindPsfOf } from './choose-psf.ts';
import { ironHostOf, modelOfChosenPoint, psfOfCalibration, standardsIn } from './iron-fits.ts';
import { ironInputsOf } from './iron-inputs.ts';
import {
  type DiameterJob,
  type FittedVessel,
  jobKey,
  type ObjectFindings,
  type ObjectFrame,
  type ObjectJobs,
  type VesselJob,
} from './object-inputs.ts';
import { readFrame } from './store.ts';

/** The PSF of a study's own standards. They are then sized under it too, so that its errors cancel. */
async function psfOfOwnStandards(
  host: AnalysisHost,
  study: Study,
  frame: ObjectFrame,
  calibrationId: string,
): Promise<ObjectPsf | null> {
  const inputs = ironInputsOf(study);
  const calibration = study.calibrations.find(({ id }) => id === calibrationId);
  const shared = calibration && (await psfOfCalibration(ironHostOf(host, study), inputs, calibration, () => undefined));
  const grid = gridOfScan(scanOf(study, frame.scan));
  if (shared?.model.scalePx.length !== grid.shape.length) return null;
  const model = onPixelsOf(grid, shared);
  const { ballRadii } = shared;
  const ofStandards = inputs.scans.filter(
    (scan) => scan.calibrationId === calibrationId && standardsIn(scan).length > 0,
  );
  if (!ballRadii) return ofStandards.some(({ pointSource }) => pointSource) ? { origin: 'point-source', model } : null;
  const psf: ObjectPsf = { origin: 'standards', model, ballRadii };
  const brightest = greatest(ofStandards, ({ largestValue }) => largestValue);
  if (brightest?.grid.shape.length !== grid.shape.length || !brightest.grid.spacingMm !== !grid.spacingMm) return psf;
  const ownSquaredDiameter = await host.store.cached(brightest.id, ['size of the standards', frame.blur], () => {
    const image = readFrame(host.store, scanOf(study, brightest.id), brightest.keyFrame);
    const points = standardsIn(brightest).flatMap((region) =>
      [markedIndex(image, region)].filter((point) => point !== null),
    );
    return host.runStep('size-standards', { image, points, psf: { ...psf, model: onPixelsOf(image, shared) } });
  });
  return { ...psf, ownSquaredDiameter };
}

/** The PSF that a point source or standards show, on a scan's pixels. It is null if there is none for this scan. */
async function measuredPsfOf(host: AnalysisHost, study: Study, frame: ObjectFrame): Promise<ObjectPsf | null> {
  const { blur } = frame;
  const grid = gridOfScan(scanOf(study, frame.scan));
  if (blur?.kind === 'standards') return psfOfOwnStandards(host, study, frame, blur.calibrationId);
  if (blur?.kind === 'point-source')
    return {
      origin: 'point-source',
      model: await modelOfChosenPoint(ironHostOf(host, study), frame.scan, grid, blur.choice),
    };
  if (blur?.psf.model.scalePx.length !== grid.shape.length) return null;
  return { origin: 'standards', model: onPixelsOf(grid, blur.psf), ballRadii: blur.psf.ballRadii };
}

const imageOf = ({ store }: AnalysisHost, study: Study, { scan, frame }: ObjectFrame): Image =>
  readFrame(store, scanOf(study, scan), frame);

/** The size of every source of a frame. With `replacesSpots`, each of the job's points stands for the bright spot under it. */
export async function runDiameterJob(
  host: AnalysisHost,
  study: Study,
  job: DiameterJob,
  replacesSpots: boolean,
  onProgress: OnProgress,
): Promise<SourceSizes> {
  const measured = await measuredPsfOf(host, study, job);
  const psf = measured && { ...measured, sourceDiameterMm: job.sourceDiameterMm };
  return host.runStep(
    'size-sources',
    { image: imageOf(host, study, job), psf, points: job.points, replacesSpots },
    onProgress,
  );
}

/** Where a blind fit of a vessel starts. A scan that shows no blur is taken to have that of about one pixel. */
async function startingPsf(host: AnalysisHost, study: Study, job: VesselJob, image: Image): Promise<PsfModel> {
  const { start, isSharp, frame } = job;
  if (start?.kind === 'scanner') return modelOf(start, image);
  const settings = { gradientTPerM: start?.kind === 'blind' ? start.gradientTPerM : null, sliceBySlice: false };
  const fitted = isSharp ? null : await blindPsfOf(host, scanOf(study, job.scan), frame, image, settings);
  return fitted ?? { family: 'gaussian', driveAxis: image.driveAxis, scalePx: image.shape.map(() => 1) };
}

async function runVesselJob(
  host: AnalysisHost,
  study: Study,
  job: VesselJob,
  onProgress: OnProgress,
): Promise<FittedVessel> {
  const image = imageOf(host, study, job);
  const psf = (await measuredPsfOf(host, study, job)) ?? {
    origin: 'scan',
    model: await startingPsf(host, study, job, image),
  };
  const grade = await host.runStep(
    'grade-vessel',
    { image, psf, points: job.points, isSharp: job.isSharp },
    onProgress,
  );
  return { ...grade, psfOrigin: psf.origin };
}

/** Sizes the sources and grades the vessels, or finds that in the cache. */
export async function fitObjectsOf(
  host: AnalysisHost,
  study: Study,
  jobs: ObjectJobs,
  onProgress: OnProgress,
): Promise<ObjectFindings> {
  const parts = splitProgress(
    onProgress,
    [...jobs.diameters, ...jobs.vessels].map(() => 1),
  );
  const diameters: Record<string, SourceSizes> = {};
  const vessels: Record<string, FittedVessel> = {};
  for (const [nth, job] of jobs.diameters.entries()) {
    diameters[jobKey(job)] = await host.store.cached(job.scan, ['diameters', job], () =>
      runDiameterJob(host, study, job, false, parts[nth]),
    );
    parts[nth](FINISHED);
  }
  for (const [nth, job] of jobs.vessels.entries()) {
    const onPart = parts[jobs.diameters.length + nth];
    vessels[jobKey(job)] = await host.store.cached(job.scan, ['vessel', job], () =>
      runVesselJob(host, study, job, onPart),
    );
    onPart(FINISHED);
  }
  return { diameters, vessels };
}
