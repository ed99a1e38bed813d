/** Why a vial has no diameter, each with its remedy. */
export const NO_SIZE = {
  thinScan: 'The scan has fewer than 4 pixels along one axis, so no shape can be fitted to it.',
  noPsf: 'No source stands out enough to show how the scanner blurs. Give a scan of a point source.',
  noTracer: 'No source of its own stands out here from the noise and from its neighbours.',
  saturated: 'The peak is cut off at the scan’s highest value. Scan with less gain or less iron.',
  atBorder: 'The source reaches the border of the scan. Scan a larger field.',
  uneven:
    'No evenly filled disc, ball or rod explains this source. It may be a ring, an organ, a tube, or sources that touch.',
  shared: 'The scan shows one source here for several vials. Scan them farther apart.',
  tracers:
    'The vials hold different tracers, and each tracer has a blur of its own. Scan each tracer apart, with its own point source.',
} as const;

export type SizeProblem = keyof typeof NO_SIZE;
