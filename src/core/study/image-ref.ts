import { z } from 'zod';
import { type MethodId, methodIdSchema } from '../methods/table.ts';
import { idSchema } from './annotations.ts';

/** Names an image from the point of view of one scan. */
export const imageRefSchema = z.discriminatedUnion('kind', [
  /** The scan itself, or the truth that it was made from. */
  z.object({ kind: z.enum(['scan', 'truth']) }),
  /** A method's latest result on the frame in hand, or the residual of that result. */
  z.object({ kind: z.enum(['method', 'residual']), method: methodIdSchema }),
  /** One stored result, an imported image that is marked as a result of the scan, or any other scan of the study. */
  z.object({ kind: z.enum(['result', 'imported', 'other-scan']), id: idSchema }),
]);
export type ImageRef = z.infer<typeof imageRefSchema>;

export const THE_SCAN: ImageRef = { kind: 'scan' };
export const THE_TRUTH: ImageRef = { kind: 'truth' };

export const methodRef = (method: MethodId): ImageRef => ({ kind: 'method', method });

/** Text that is equal for equal references, for maps and menus. It is never taken apart again. */
export function imageKey(ref: ImageRef): string {
  if ('id' in ref) return `${ref.kind}:${ref.id}`;
  if ('method' in ref) return ref.kind === 'method' ? ref.method : `residual:${ref.method}`;
  return ref.kind === 'scan' ? 'reconstruction' : 'truth';
}

export function includesRef(refs: readonly ImageRef[], ref: ImageRef): boolean {
  return refs.some((other) => imageKey(other) === imageKey(ref));
}

export function distinctRefs(refs: readonly ImageRef[]): ImageRef[] {
  return [...new Map(refs.map((ref) => [imageKey(ref), ref])).values()];
}

/** The methods whose results these images need. */
export function methodsOf(refs: readonly ImageRef[]): MethodId[] {
  return [...new Set(refs.flatMap((ref) => ('method' in ref ? ref.method : [])))];
}
