import type { Workspace } from '../../engine/engine.ts';
import { InputError } from '../../errors.ts';
import { hasLeftOut, isLeftOut } from '../../image/left-out.ts';

/** Where tracer may be: the field of view within its mask, or the part of it that the user drew. */
export interface Support {
  /** In pixels. */
  readonly size: number;
  /** c ← 0 outside the support. */
  project(values: Float32Array): void;
  /** mean|c| over the support, for an image that is zero outside it. Refuses to go on once nothing is left. */
  meanMagnitude(values: Float32Array): number;
}

export function supportOf(workspace: Workspace, scan: Float32Array, drawn: Uint8Array | undefined): Support {
  const { length } = scan;
  let mask: Float32Array | null = null;
  if (drawn || hasLeftOut(scan)) {
    mask = workspace.array(length);
    for (let i = 0; i < mask.length; i++) mask[i] = isLeftOut(scan[i]) || drawn?.[i] === 0 ? 0 : 1;
  }
  const size = mask ? Math.round(workspace.sumOfMagnitudes(mask)) : length;
  return {
    size,
    project(values) {
      if (mask) workspace.multiply(values, mask);
    },
    meanMagnitude(values) {
      const sum = workspace.sumOfMagnitudes(values);
      if (sum > 0) return sum / size;
      throw new InputError(
        'POCS removed all of the signal, as nothing stands out from the negative background. Subtract the background, or raise the ℓ1 ratio.',
      );
    },
  };
}
