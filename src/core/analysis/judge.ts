import { InputError } from '../errors.ts';
import { type Image, withData } from '../image/image.ts';
import type { Scores } from '../image/scores.ts';
import { countSteps, type OnProgress } from '../progress.ts';
import { type Geometry, sameLattice } from '../study/geometry.ts';
import { THE_TRUTH } from '../study/image-ref.ts';
import { measuredImagesOf, type PixelAddress, resolveImage, type StudyImage } from '../study/images.ts';
import type { ScanRecord, Study } from '../study/records.ts';
import { findScan, gridOfScan, isAnalysed } from '../study/scans.ts';
import type { Trust } from '../trust/verdict.ts';
import type { AnalysisHost } from './choose-psf.ts';
import { readImage } from './store.ts';

/** Stored pixels, with the geometry that lays them out. */
interface LaidOut {
  readonly address: PixelAddress;
  readonly geometry: Geometry;
}

/** All that decides the judgement of one image. */
export interface JudgementInput {
  readonly scan: LaidOut;
  readonly image: LaidOut;
  readonly truth: LaidOut | null;
  /** A result that was made here has a trust check of its own. */
  readonly isImported: boolean;
}

interface Judgement {
  /** The trust check of an imported result. */
  readonly trust: Trust | null;
  /** They are null without a truth. */
  readonly scores: Scores | null;
  /** Why one of the two could not be worked out. */
  readonly problem: string | null;
}

/** They are listed by `judgementKey`, so that none is ever shown for another image or layout. */
export type Judgements = Readonly<Record<string, Judgement>>;

export const judgementKey = (input: JudgementInput): string => JSON.stringify(input);

/** Gives null for an image that has nothing to be judged by, or is itself the truth. */
export function judgementInputOf(study: Study, scan: ScanRecord, image: StudyImage): JudgementInput | null {
  const { frame } = scan.analysis;
  const laidOut = (each: StudyImage | null): LaidOut | null => {
    const geometry = findScan(study, each?.ownerId)?.geometry;
    return each?.address && geometry && sameLattice(each.grid, gridOfScan(scan))
      ? { address: each.address, geometry }
      : null;
  };
  const own = laidOut(image);
  const truth = laidOut(resolveImage(study, scan, frame, THE_TRUTH));
  const isImported = image.ref.kind === 'imported';
  if (!isAnalysed(scan) || !own || image.ref.kind === 'truth' || !(truth || isImported)) return null;
  const address = { kind: 'frame', scan: scan.id, frame } as const;
  return { scan: { address, geometry: scan.geometry }, image: own, truth, isImported };
}

export function judgementInputsOf(study: Study, scan: ScanRecord): JudgementInput[] {
  return measuredImagesOf(study, scan).flatMap((image) => judgementInputOf(study, scan, image) ?? []);
}

async function judge({ store, runStep }: AnalysisHost, study: Study, input: JudgementInput): Promise<Judgement> {
  const scan = readImage(store, study, input.scan.address);
  const onScan = ({ address }: LaidOut): Image => withData(scan, readImage(store, study, address).data);
  const image = onScan(input.image);
  const problems: string[] = [];
  const noteRefusal = (error: unknown): null => {
    if (!(error instanceof InputError)) throw error;
    problems.push(error.message);
    return null;
  };
  const check = input.isImported ? await runStep('check-trust', { scan, result: image }).catch(noteRefusal) : null;
  const scores = input.truth && (await runStep('score', { image, truth: onScan(input.truth) }).catch(noteRefusal));
  return { trust: check?.trust ?? null, scores, problem: problems.at(0) ?? null };
}

/** Gives each imported result of these scans its trust check, and each image its scores against the truth. */
export async function judgeImages(
  host: AnalysisHost,
  study: Study,
  scans: readonly ScanRecord[],
  onProgress?: OnProgress,
): Promise<Judgements> {
  const wanted = scans.flatMap((scan) => judgementInputsOf(study, scan).map((input) => ({ scanId: scan.id, input })));
  const onJudged = countSteps(onProgress, wanted.length);
  const judgements: Record<string, Judgement> = {};
  for (const { scanId, input } of wanted) {
    judgements[judgementKey(input)] = await host.store.cached(scanId, ['judgement', input], () =>
      judge(host, study, input),
    );
    onJudged();
  }
  return judgements;
}
