import { InputError } from '../../core/errors.ts';
import { type ExportFormatId, exportProblem } from '../../core/export-formats.ts';
import type { ScanDetails } from '../../core/scan.ts';
import { describeRun, sameRecipe } from '../../core/study/recipe.ts';
import type { ScanRecord, Study } from '../../core/study/records.ts';
import { resolveSource, type Source } from '../../core/study/sources.ts';
import { identityOf, isDate } from '../../core/study/subjects.ts';
import type { RunOptions } from '../../workers/pool.ts';
import { NotFoundError } from '../store/failures.ts';
import { readStudy } from '../store/studies.ts';
import type { ServiceContext } from './context.ts';
import { readImage } from './images.ts';

export interface ExportRequest {
  study: number;
  /** The study's first scan if left out. */
  scan?: number;
  /** A pane's key, such as `reconstruction` (the default) or `pocs`. */
  source?: string;
  /** Every frame if left out. */
  frame?: number;
  format: ExportFormatId;
}

export function scanOf(study: Study, number: number | undefined): ScanRecord {
  const scan = number === undefined ? study.scans[0] : study.scans.find((candidate) => candidate.number === number);
  if (!scan) throw new NotFoundError(`study ${study.id} has no scan ${number}.`);
  return scan;
}

/** The file's own details, as the user has corrected them. */
function detailsOf(study: Study, scan: ScanRecord): ScanDetails {
  const { subject, date, tracer } = identityOf(study, scan);
  const { scanner } = study;
  const { origin } = scan;
  const given = (text: string): string | undefined => text || undefined;
  return {
    ...origin.details,
    subject: given(subject),
    date: isDate(date) ? date : undefined,
    tracer: given(tracer),
    scanner: given(scanner),
  };
}

/** The source on each frame. One file never mixes runs with different settings. */
function sourcesOver(study: Study, scan: ScanRecord, key: string, frames: number[]): Source[] {
  const sources = frames.map((frame) => {
    const source = frame < scan.origin.frames ? resolveSource(study, scan, frame, key) : null;
    if (!source) throw new NotFoundError(`this scan has no ${key} on frame ${frame}.`);
    if (source.address) return source;
    const where = scan.origin.frames > 1 ? ` on frame ${frame}` : '';
    throw new InputError(`there is no ${source.label} result${where} yet. Run the method first.`);
  });
  const recipes = sources.flatMap(({ result }) => result?.recipe ?? []);
  if (recipes.some((recipe) => !sameRecipe(recipe, recipes[0]))) {
    throw new InputError('these frames were run with different settings. Apply one setting to every frame first.');
  }
  return sources;
}

/** A scan, or an image made from it, as the bytes of a file. */
export async function exportImage(
  { db, pool }: ServiceContext,
  request: ExportRequest,
  options: RunOptions = {},
): Promise<Uint8Array> {
  const study = readStudy(db, request.study);
  const [kind, argument] = (request.source ?? 'reconstruction').split(':');
  const scan = scanOf(study, kind === 'scan' ? Number(argument) : request.scan);
  const key = kind === 'scan' ? 'reconstruction' : (request.source ?? kind);
  const frameCount = kind === 'truth' || kind === 'result' ? 1 : scan.origin.frames;
  const frames =
    request.frame === undefined ? Array.from({ length: frameCount }, (_, frame) => frame) : [request.frame];
  const sources = sourcesOver(study, scan, key, frames);
  const problem = exportProblem(request.format, sources[0].grid, frames.length);
  if (problem) throw new InputError(problem);
  const images = sources.flatMap(({ address }) => (address ? readImage(db, study.id, address) : []));
  const details = detailsOf(study, scanOf(study, sources[0].result?.scan ?? scan.number));
  const [{ label, result, isResidual }] = sources;
  const made = result && `${isResidual ? 'Residual of ' : ''}${describeRun(result.recipe)}`;
  const description = made ?? (key === 'reconstruction' ? undefined : label);
  return pool.run(
    'write',
    { scan: { frames: images, details, notices: [] }, format: request.format, description },
    options,
  );
}
