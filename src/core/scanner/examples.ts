import { SCANNER_PRESETS, type SimulationSettings } from './settings.ts';

interface Example {
  readonly name: string;
  readonly description: string;
  readonly parameters: Partial<SimulationSettings>;
}

export const EXAMPLES = {
  vials: {
    name: 'Three vials (simulated)',
    description: "Three 2 mm vials, 23 mm apart, each with its own tracer, on the scanner of the paper's experiment.",
    parameters: { ...SCANNER_PRESETS.experiment.parameters, data: 'relaxed', snrDb: 35 },
  },
  stenosis: {
    name: 'Stenosis (simulated)',
    description: "A vessel narrowed to half its width, on the scanner of the paper's simulations.",
    parameters: {
      ...SCANNER_PRESETS.simulation.parameters,
      phantom: 'vertical-stenosis',
      data: 'scanned',
      snrDb: 40,
      samplingRateMsps: 3,
      pixelMm: 0.1,
    },
  },
} as const satisfies Record<string, Example>;
