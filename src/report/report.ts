import type { OnProgress } from '../core/progress.ts';
import { APP_VERSION } from '../core/version.ts';
import { anonymise } from './anonymous/anonymise.ts';
import { warningsBlock } from './blocks.ts';
import { bodyBlocks, frontBlocks, titleOf } from './content/document.ts';
import { measuredScanOf } from './content/measured-scan.ts';
import { isSimulated, type ReportInput } from './input.ts';
import { fontWarning } from './pdf/typeface.ts';
import { typeset } from './pdf/typeset.ts';

export interface Report {
  readonly bytes: Uint8Array;
  /** About the document itself, for whoever made it. Warnings about the data are in the document. */
  readonly warnings: string[];
}

/** A study's figures, tables, methods and provenance as a PDF. */
export async function buildReport(given: ReportInput, onProgress?: OnProgress): Promise<Report> {
  const { input, warnings } = given.options.anonymous ? anonymise(given) : { input: given, warnings: [] };
  const simulated = input.scans.some(isSimulated) ? ' · Contains simulated data' : '';
  const cover = {
    ...input.options,
    title: titleOf(input),
    createdAt: new Date(input.createdAt),
    footer: `ZeroPhase ${APP_VERSION} · For research use, not a medical device${simulated}`,
  };
  const scans = input.scans.map(measuredScanOf);
  const front = frontBlocks(input, scans);
  const body = bodyBlocks(input, scans);
  const { bytes, missing } = await typeset([...front, ...body], cover, onProgress);
  if (missing.length === 0) return { bytes, warnings };
  // What the font lacks is known only once all is set, and the reader should learn of it on the first page.
  const warning = fontWarning(missing);
  const warned = await typeset(
    [...front, ...warningsBlock('Missing characters', [warning]), ...body],
    cover,
    onProgress,
  );
  return { bytes: warned.bytes, warnings: [...warnings, warning] };
}
