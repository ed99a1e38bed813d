import { withBlurJudged } from '../../core/analysis/blur.ts';
import type { Parameters } from '../../core/parameters.ts';
import { type NewScan, newScanOf } from '../../core/study/new-scan.ts';
import { baseName, type SourceFile, stemOf } from '../../formats/io/source.ts';
import { readScan } from '../../formats/read.ts';
import { ChoiceNeededError } from '../../formats/scan/choice.ts';
import { checksumOf } from '../checksum.ts';

export interface DecodeOptions {
  variable?: string;
  asAnatomy?: boolean;
  /** The settings for a raw scan. */
  reconstruction?: Parameters;
}

export interface MatrixChoice {
  name: string;
  shape: readonly number[];
}

export type Decoded = { scan: NewScan } | { choices: readonly MatrixChoice[]; message: string };

/** The frames, which are handed over to the main thread without a copy. */
export function buffersOf(decoded: Decoded): ArrayBuffer[] {
  if (!('scan' in decoded)) return [];
  return [...new Set(decoded.scan.frames.map(({ data }) => data.buffer as ArrayBuffer))];
}

export async function run(input: { name: string; files: SourceFile[]; options: DecodeOptions }): Promise<Decoded> {
  const { name, files, options } = input;
  try {
    const { format, variable, madeWith, ...scan } = await readScan(files, {
      ...options.reconstruction,
      variable: options.variable,
      asAnatomy: options.asAnatomy,
    });
    const stem = stemOf(baseName(name));
    const title = options.variable ? `${stem} (${options.variable})` : stem;
    const sourceSha256 = checksumOf(files.map(({ bytes }) => bytes));
    const provenance = { name: title, sourceSha256, fileName: name, format, variable, madeWith };
    return { scan: withBlurJudged(newScanOf(scan, provenance)) };
  } catch (error) {
    if (error instanceof ChoiceNeededError) return { choices: error.choices, message: error.message };
    throw error;
  }
}
