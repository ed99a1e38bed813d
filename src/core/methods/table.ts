import { z } from 'zod';
import type { Parameters } from '../parameters.ts';
import { auto } from './auto/auto.ts';
import { lucyRichardson } from './lucy-richardson.ts';
import type { Method } from './method.ts';
import type { Outcome } from './outcome.ts';
import { pocs } from './pocs/pocs.ts';
import { wiener } from './wiener/wiener.ts';

/** Feeds the command line, the API, the forms, the panes and the report. A new method is its own file and one row. */
const ROWS = { wiener, 'lucy-richardson': lucyRichardson, pocs, auto };

export type MethodId = keyof typeof ROWS;
export const METHODS = ROWS as unknown as Readonly<Record<MethodId, Method>>;
export const METHOD_IDS = Object.keys(ROWS) as MethodId[];
export const methodIdSchema = z.enum(METHOD_IDS);

export interface RunRequest {
  readonly method: MethodId;
  /** Whatever is missing takes its default. */
  readonly parameters: Parameters;
  /** Treats a volume as a stack of 2-D images. */
  readonly sliceBySlice?: boolean;
  /** Whether to run on the grid that the scan's band needs. Without it, only Robust POCS and runs that are too large do. */
  readonly workingGrid?: 'auto' | 'off';
}

/** The name of a method as it was run. */
export function runLabel({ method, parameters = {} }: { method: MethodId; parameters?: Parameters }): string {
  return METHODS[method].labelOf?.(parameters) ?? METHODS[method].label;
}

export type PsfCautionKind = 'assumed' | 'unmeasured' | 'uncertain';

/** What must be known of a run's PSF before believing its result. Null if there is nothing. */
export function psfCaution(
  method: MethodId,
  { psf, fit, notices }: Outcome,
): { kind: PsfCautionKind; label: string; reason: string } | null {
  if (psf) return psf.assumed ? { kind: 'assumed', label: 'Assumed PSF', reason: psf.description } : null;
  if (METHODS[method].fitsPsf && !fit) return { kind: 'unmeasured', label: 'Not deblurred', reason: notices.join(' ') };
  return fit?.doubts?.length ? { kind: 'uncertain', label: 'Uncertain PSF', reason: fit.doubts.join(' ') } : null;
}
