import type { Parameters } from '../../core/parameters.ts';
import { newScanOf, type NewScan } from '../../core/study/new-scan.ts';
import { ChoiceNeededError } from '../../formats/choice.ts';
import { readScan } from '../../formats/read.ts';
import { baseName, stemOf, type SourceFile } from '../../formats/source.ts';
import { checksumOf } from '../checksum.ts';

export interface DecodeOptions {
  variable?: string;
  /** The settings for a raw scan. */
  reconstruction?: Parameters;
}

export interface MatrixChoice {
  name: string;
  shape: readonly number[];
}

export type Decoded = { scan: NewScan } | { choices: readonly MatrixChoice[]; message: string };

export async function run(input: { name: string; files: SourceFile[]; options: DecodeOptions }): Promise<Decoded> {
  const { name, files, options } = input;
  try {
    const { format, variable, madeWith, ...scan } = await readScan(files, {
      ...options.reconstruction,
      variable: options.variable,
    });
    const stem = stemOf(baseName(name));
    const title = options.variable ? `${stem} (${options.variable})` : stem;
    const sourceSha256 = checksumOf(files.map(({ bytes }) => bytes));
    return { scan: newScanOf(scan, { name: title, sourceSha256, fileName: name, format, variable, madeWith }) };
  } catch (error) {
    if (error instanceof ChoiceNeededError) return { choices: error.choices, message: error.message };
    throw error;
  }
}
