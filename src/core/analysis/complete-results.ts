import { CancelledError, InputError, messageOf } from '../errors.ts';
import type { MethodId } from '../methods/table.ts';
import { FINISHED, type OnProgress, splitProgress, sumProgress } from '../progress.ts';
import { methodsOf } from '../study/image-ref.ts';
import { latestResult, measuredImagesOf, measuredRefs } from '../study/images.ts';
import { needsSpacing, needsTrustCheck, recipeOf } from '../study/recipe.ts';
import type { ResultRecord, ScanRecord, Study } from '../study/records.ts';
import type { AnalysisHost, FrameRun } from './choose-psf.ts';
import { checkResult, type GridChoice, makeResult, methodsThatDecideNumbers, runsByItself } from './results.ts';

/**
 * Which missing results an analysis makes. By default these are the ones that decide a number, on scans that are small
 * enough to run unasked. A command that was asked to run the methods makes all that are measured.
 */
export type MethodsToRun = 'deciding' | 'measured';

export interface Failure {
  readonly scanId: string;
  readonly method: MethodId;
  readonly step: 'run' | 'check';
  readonly reason: string;
}

interface MissingWork {
  readonly runs: readonly FrameRun[];
  readonly checks: readonly ResultRecord[];
}

function missingRuns(study: Study, scan: ScanRecord, which: MethodsToRun): FrameRun[] {
  const { frame } = scan.analysis;
  const deciding = runsByItself(scan) ? methodsThatDecideNumbers(scan) : [];
  return (which === 'measured' ? methodsOf(measuredRefs(scan)) : deciding)
    .filter((method) => !latestResult(study, scan, frame, method))
    .map((method) => ({ study, scan, frame, recipe: recipeOf(scan, method) }))
    .filter(({ recipe }) => which === 'measured' || !needsSpacing(recipe, scan));
}

/** The runs that these scans lack, and their results that lack a trust check. */
export function missingWork(study: Study, scans: readonly ScanRecord[], which: MethodsToRun = 'deciding'): MissingWork {
  const isWanted = ({ id, scan: owner, frame }: ResultRecord): boolean =>
    scans.some(
      (scan) =>
        (owner === scan.id && frame === scan.analysis.frame) ||
        measuredImagesOf(study, scan).some(({ result }) => result?.id === id),
    );
  return {
    runs: scans.flatMap((scan) => missingRuns(study, scan, which)),
    checks: study.results.filter(needsTrustCheck).filter(isWanted),
  };
}

/** Does the missing work, and gives the study with its outcome. One method's failure does not stop the others. */
export async function completeResults(
  host: AnalysisHost,
  study: Study,
  { runs, checks }: MissingWork,
  grid: GridChoice,
  onProgress: OnProgress,
): Promise<{ study: Study; failures: Failure[] }> {
  const parts = sumProgress(onProgress, [...runs.map(() => 2), ...checks.map(() => 1)]);
  const failures: Failure[] = [];

  async function check(result: ResultRecord, onPart: OnProgress): Promise<ResultRecord> {
    try {
      return needsTrustCheck(result) ? await checkResult(host, study, result, onPart) : result;
    } catch (error) {
      if (error instanceof CancelledError) throw error;
      failures.push({ scanId: result.scan, method: result.recipe.method, step: 'check', reason: messageOf(error) });
      return result;
    } finally {
      onPart(FINISHED);
    }
  }

  async function run(wanted: FrameRun): Promise<ResultRecord[]> {
    const [onRun, onCheck] = splitProgress(parts[runs.indexOf(wanted)], [1, 1]);
    try {
      const { result, image } = await makeResult(host, wanted, grid, onRun);
      return [await check(await host.store.addResult(result, image.data), onCheck)];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failures.push({ scanId: wanted.scan.id, method: wanted.recipe.method, step: 'run', reason: error.message });
      return [];
    }
  }

  const made: ResultRecord[] = [];
  for (const scan of new Set(runs.map((each) => each.scan))) {
    // A scan's methods may run side by side. The last ones take longest, so they start first.
    const own = runs.filter((each) => each.scan === scan).reverse();
    made.push(...(await Promise.all(own.map(run))).flat().reverse());
  }
  const checked = new Map<string, ResultRecord>();
  for (const [nth, result] of checks.entries()) checked.set(result.id, await check(result, parts[runs.length + nth]));
  const results = [...study.results.map((result) => checked.get(result.id) ?? result), ...made];
  return { study: { ...study, results }, failures };
}
