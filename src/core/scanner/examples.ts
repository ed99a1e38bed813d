import { SCANNER_PRESETS, type SimulationSettings } from './settings.ts';

interface Example {
  readonly name: string;
  readonly description: string;
  readonly parameters: Partial<SimulationSettings>;
}

/** The paper's experiment: three 2 mm vials under a PSF four times as wide, on only nine lines. */
export const PAPER_VIALS = { ...SCANNER_PRESETS.experiment.parameters, data: 'relaxed', snrDb: 35 } as const;

export const EXAMPLES = {
  vials: {
    name: 'Three vials (simulated)',
    description: 'Three 2 mm vials, 21.6 mm apart, each with its own tracer, with cores of about 20\u00a0nm.',
    parameters: {
      ...PAPER_VIALS,
      fovXMm: 20,
      fovZMm: 72,
      lines: 51,
      pixelMm: 0.2,
      firstVialDiameterNm: 19.5,
      diameterNm: 20,
      thirdVialDiameterNm: 20.5,
      relaxationUs: 1,
      snrDb: 40,
    },
  },
  vessel: {
    name: 'Vessel (simulated)',
    description: 'A bent vessel, 3.6 mm wide, that loses 70\u00a0% of its area at one place.',
    parameters: {
      ...SCANNER_PRESETS.simulation.parameters,
      phantom: 'vessel',
      data: 'scanned',
      snrDb: 40,
      samplingRateMsps: 3,
      diameterNm: 22,
      lines: 101,
      pixelMm: 0.2,
    },
  },
} as const satisfies Record<string, Example>;

/** Examples of several scans. */
export const STUDY_EXAMPLES = {
  mouse: {
    name: 'Mouse with CT (simulated)',
    description: 'A tracer volume over its CT, in three planes: a liver, a graft and three fiducial markers.',
  },
  cells: {
    name: 'Cell tracking (simulated)',
    description:
      'Labelled cells leave a graft for the liver: two groups of three mice on four days, standards and a CT.',
  },
} as const satisfies Record<string, Omit<Example, 'parameters'>>;
export type StudyExampleId = keyof typeof STUDY_EXAMPLES;
export const STUDY_EXAMPLE_IDS = Object.keys(STUDY_EXAMPLES) as [StudyExampleId];
