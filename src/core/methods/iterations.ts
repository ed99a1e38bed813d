import type { NumberField } from '../parameters.ts';

export const ITERATIONS_FIELD = {
  kind: 'number',
  label: 'Iterations',
  help: 'How often the steps are repeated.',
  default: 100,
  min: 1,
  max: 100_000,
  integer: true,
  slider: { min: 1, max: 300, step: 1 },
} as const satisfies NumberField;
