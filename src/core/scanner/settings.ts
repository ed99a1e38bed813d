import type { Fields, ValuesOf } from '../parameters.ts';

const gradient = { kind: 'number', min: 0.1, max: 20, unit: 'T/m' } as const;
const fov = { kind: 'number', min: 1, max: 500, unit: 'mm' } as const;
const diameter = { kind: 'number', min: 5, max: 60, unit: 'nm' } as const;
const relaxation = { kind: 'number', label: 'Relaxation time', min: 0, max: 100, unit: 'µs' } as const;

const pixelMm = {
  kind: 'number',
  label: 'Pixel size',
  help: 'The step between columns, along the drive axis. Rows are the scan lines.',
  default: null,
  whenNull: 'from the sampling rate',
  min: 0.001,
  max: 10,
  unit: 'mm',
} as const;

/** The defaults are the scanner of the paper's simulations, without noise or relaxation. */
export const SIMULATION_FIELDS = {
  phantom: {
    kind: 'choice',
    label: 'Phantom',
    help: 'Where the tracer is.',
    default: 'vein',
    choices: {
      vein: 'Vein',
      'vertical-stenosis': 'Vertical stenosis',
      'horizontal-stenosis': 'Horizontal stenosis',
      vials: 'Three vials',
      dilution: 'Dilution series',
      image: 'Imported image',
    },
  },
  data: {
    kind: 'choice',
    label: 'Kind of data',
    help: 'A scan goes through the time-domain signal, loses its fundamental and is reconstructed.',
    default: 'scanned',
    choices: { blurred: 'Blurred only', scanned: 'Scanned', relaxed: 'Scanned, with relaxation' },
  },
  snrDb: {
    kind: 'number',
    label: 'SNR',
    help: 'The peak of the signal (of the image, if it is only blurred) over the SD of white noise.',
    default: null,
    whenNull: 'no noise',
    min: -20,
    max: 200,
    unit: 'dB',
    slider: { min: 5, max: 60, step: 5 },
  },
  diameterNm: { ...diameter, label: 'Particle diameter', help: 'Larger cores give a narrower PSF.', default: 25 },
  firstVialDiameterNm: {
    ...diameter,
    label: 'Particle diameter in the first vial',
    help: 'Gives the first of the three vials a tracer of its own.',
    default: null,
    whenNull: 'as the others',
    advanced: true,
  },
  thirdVialDiameterNm: {
    ...diameter,
    label: 'Particle diameter in the third vial',
    help: 'Gives the last of the three vials a tracer of its own.',
    default: null,
    whenNull: 'as the others',
    advanced: true,
  },
  relaxationUs: { ...relaxation, help: 'The Debye time constant of a scan with relaxation.', default: 0.5 },
  gradientXTPerM: { ...gradient, label: 'Gradient along x', help: 'Its size across the lines.', default: 6 },
  gradientZTPerM: { ...gradient, label: 'Gradient along z', help: 'Its size along the drive axis.', default: 3 },
  fovXMm: { ...fov, label: 'FOV along x', help: 'From the first line to the last.', default: 40 },
  fovZMm: { ...fov, label: 'FOV along z', help: 'The length of each line.', default: 40 },
  lines: {
    kind: 'number',
    label: 'Lines',
    help: 'Each becomes a row of the image.',
    default: 201,
    min: 1,
    max: 2001,
    integer: true,
  },
  driveFrequencyKhz: {
    kind: 'number',
    label: 'Drive frequency',
    help: 'The fundamental, which the receiver removes.',
    default: 25,
    min: 0.1,
    max: 1000,
    unit: 'kHz',
    advanced: true,
  },
  driveAmplitudeMt: {
    kind: 'number',
    label: 'Drive amplitude',
    help: 'A patch is twice this wide, divided by the gradient along z.',
    default: 10,
    min: 0.5,
    max: 200,
    unit: 'mT',
    advanced: true,
  },
  overlapPercent: {
    kind: 'number',
    label: 'Patch overlap',
    help: 'How much of each patch the next one covers again.',
    default: 80,
    min: 0,
    max: 99,
    unit: '%',
    advanced: true,
  },
  samplingRateMsps: {
    kind: 'number',
    label: 'Sampling rate',
    help: 'Rounded to a whole number of samples in a drive period.',
    default: 25,
    min: 0.001,
    max: 250,
    unit: 'MS/s',
    advanced: true,
  },
  pixelMm,
  seed: {
    kind: 'number',
    label: 'Seed',
    help: 'The same seed gives the same noise.',
    default: 1,
    min: 0,
    max: 2 ** 32 - 1,
    integer: true,
    advanced: true,
  },
} as const satisfies Fields;
export type SimulationSettings = ValuesOf<typeof SIMULATION_FIELDS>;

/** Each sets the scanner, the tracer and a phantom that suits them. None sets the kind of data or the noise. */
export const SCANNER_PRESETS = {
  simulation: {
    label: 'Paper: simulations',
    parameters: {
      phantom: 'vein',
      gradientXTPerM: 6,
      gradientZTPerM: 3,
      fovXMm: 40,
      fovZMm: 40,
      lines: 201,
      driveFrequencyKhz: 25,
      driveAmplitudeMt: 10,
      overlapPercent: 80,
      samplingRateMsps: 25,
      pixelMm: null,
      diameterNm: 25,
      firstVialDiameterNm: null,
      thirdVialDiameterNm: null,
      relaxationUs: 0.5,
    },
  },
  experiment: {
    label: 'Paper: experiment',
    parameters: {
      phantom: 'vials',
      gradientXTPerM: 4.8,
      gradientZTPerM: 2.4,
      fovXMm: 8,
      fovZMm: 110,
      lines: 9,
      driveFrequencyKhz: 9.7,
      driveAmplitudeMt: 15,
      overlapPercent: 85,
      samplingRateMsps: 2,
      pixelMm: null,
      // The paper gives no sizes for its tracers. These effective ones were fitted to its reconstruction's widths.
      diameterNm: 15.5,
      firstVialDiameterNm: 15.2,
      thirdVialDiameterNm: 15.7,
      relaxationUs: 2,
    },
  },
} as const satisfies Record<string, { label: string; parameters: Partial<SimulationSettings> }>;

export const RECONSTRUCTION_FIELDS = {
  relaxationUs: {
    ...relaxation,
    help: 'Speed and position are delayed by half of it.',
    default: null,
    whenNull: 'estimated from the signal',
  },
  pixelMm,
  overscan: {
    kind: 'choice',
    label: 'Overscan',
    help: 'The half patch beyond the first and last patch centres. Auto keeps it if it holds tracer.',
    default: 'auto',
    choices: { auto: 'Auto', keep: 'Keep', drop: 'Drop' },
    advanced: true,
  },
  averageFrames: {
    kind: 'switch',
    label: 'Average the frames',
    help: 'Make one image from all frames instead of one from each.',
    default: false,
    advanced: true,
  },
} as const satisfies Fields;
export type ReconstructionSettings = ValuesOf<typeof RECONSTRUCTION_FIELDS>;
