/**
 * Every job that a worker can do. Each module exports `run(input, control)`, and is loaded on first use. One whose output
 * is large also exports `buffersOf(output)`.
 */
export const JOBS = {
  group: () => import('./group.ts'),
  'find-sheets': () => import('./find-sheets.ts'),
  'read-sheet': () => import('./read-sheet.ts'),
  decode: () => import('./decode.ts'),
  step: () => import('./step.ts'),
  simulate: () => import('./simulate.ts'),
  example: () => import('./example.ts'),
  write: () => import('./write.ts'),
  'back-up': () => import('./back-up.ts'),
  figure: () => import('./figure.ts'),
  report: () => import('./report.ts'),
};

export type JobName = keyof typeof JOBS;
type Run<N extends JobName> = Awaited<ReturnType<(typeof JOBS)[N]>>['run'];
export type JobInput<N extends JobName> = Parameters<Run<N>>[0];
export type JobOutput<N extends JobName> = Awaited<ReturnType<Run<N>>>;
