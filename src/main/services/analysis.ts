import { type AnalysisRequest, analyseStudy, type StudyAnalysis } from '../../core/analysis/analyse-study.ts';
import type { AnalysisHost } from '../../core/analysis/choose-psf.ts';
import { ironInputsOf } from '../../core/analysis/iron-inputs.ts';
import type { RunInput } from '../../core/analysis/run.ts';
import type { RunStep } from '../../core/analysis/steps.ts';
import { calibrate } from '../../core/measure/iron/calibration.ts';
import { isSameData } from '../../core/plain-data.ts';
import { isRegion } from '../../core/study/annotations.ts';
import type { Study } from '../../core/study/records.ts';
import type { JobPool, RunOptions } from '../../workers/pool.ts';
import { keepingStudies, publishCalibration } from '../store/calibrations.ts';
import { readStudy } from '../store/studies.ts';
import type { ServiceContext } from './context.ts';
import type { Listener } from './events.ts';
import { libraryStore } from './library-store.ts';
import { checkMemory } from './memory.ts';

export type AnalysisContext = ServiceContext & { readonly emit: Listener };

/** Runs one step at a time, so that the pool's other worker stays free for an import. */
function stepsInTurn(pool: JobPool, signal: AbortSignal): RunStep {
  let last: Promise<unknown> = Promise.resolve();
  return (name, input, onProgress) => {
    if (name === 'deconvolve') checkMemory((input as RunInput).image, (input as RunInput).request);
    const running = last.then(() => pool.runStep(name, input, { signal, onProgress }));
    last = running.catch(() => undefined);
    return running;
  };
}

export function hostFor(context: ServiceContext, signal: AbortSignal, onStored?: () => void): AnalysisHost {
  return { store: libraryStore(context, onStored), runStep: stepsInTurn(context.pool, signal) };
}

function analyse(
  context: AnalysisContext,
  study: Study,
  request: AnalysisRequest,
  signal: AbortSignal,
): Promise<StudyAnalysis> {
  const { store, runStep } = hostFor(context, signal, () => context.emit({ kind: 'changed', study: study.id }));
  return analyseStudy(study, store, runStep, request);
}

/** A study with the marks of those scans alone that hold standards. */
function standardsPartOf(study: Study): Study {
  const scans = study.scans.map((scan) =>
    scan.marks.some((mark) => isRegion(mark) && mark.role === 'standard') ? scan : { ...scan, marks: [] },
  );
  return { ...study, scans };
}

/** Measures the standards that a study keeps for others, and gives the library what they now read. */
async function publishKeptCalibrations(context: AnalysisContext, id: number, signal: AbortSignal): Promise<void> {
  const { db, lock, emit } = context;
  const study = standardsPartOf(readStudy(db, id));
  const { iron } = await analyse(context, study, { scanIds: [] }, signal);
  await lock?.untilFree('write');
  const isOvertaken = !isSameData(ironInputsOf(study), ironInputsOf(standardsPartOf(readStudy(db, id))));
  if (isOvertaken) return publishKeptCalibrations(context, id, signal);
  for (const calibration of study.calibrations) {
    const { record } = iron.calibrations[calibration.id];
    if (calibration.kind !== 'standards' || !calibration.kept || !record || !calibrate(record)) continue;
    if (publishCalibration(db, { ...record, ...calibration.kept })) emit({ kind: 'calibrations' });
  }
}

/** Brings these calibrations of the library, or all, up to date with their standards. Unchanged ones come from the cache. */
export async function followStandards(
  context: AnalysisContext,
  signal: AbortSignal,
  ids?: readonly string[],
): Promise<void> {
  const keepers = [...keepingStudies(context.db)].filter(([id]) => ids?.includes(id) ?? true);
  for (const study of new Set(keepers.map(([, each]) => each))) await publishKeptCalibrations(context, study, signal);
}

/** Analyses a study of the library, and leaves there whatever was slow to make. */
export async function analyseStored(
  context: AnalysisContext,
  study: Study,
  request: AnalysisRequest,
  { signal, onProgress }: Required<RunOptions>,
): Promise<StudyAnalysis> {
  const copied = study.calibrations.flatMap((each) => (each.kind === 'copy' ? each.record.id : []));
  const kept = study.calibrations.flatMap((each) => (each.kind === 'standards' && each.kept ? each.kept.id : []));
  await followStandards(context, signal, copied);
  const analysis = await analyse(context, study, { ...request, onProgress }, signal);
  await followStandards(context, signal, kept);
  return analysis;
}
