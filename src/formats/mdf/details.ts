import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { SCANNER_AXES } from '../../core/image/place.ts';
import { readSequence, sequenceSchema } from './sequence.ts';
import type { ScanDetails } from '../../core/scan.ts';
import type { Hdf5File } from '../hdf5/read.ts';
import type { Hdf5Entries } from '../hdf5/write.ts';
import { withoutBlanks } from '../scan/details.ts';
import { injectionTimeOf, momentEntries, readMoments } from './moments.ts';

/** Kept from the source, so that an export belongs to the same study and experiment. */
const KEPT_TEXT = [
  'study/uuid',
  'study/description',
  'study/time',
  'experiment/name',
  'experiment/uuid',
  'scanner/facility',
  'scanner/manufacturer',
  'scanner/name',
  'scanner/topology',
];
const KEPT_INTEGERS = ['study/number', 'experiment/number', 'acquisition/numAverages'];
const KEPT_TRACER_TEXT = ['name', 'batch', 'vendor', 'solute'];
const KEPT_TRACER_NUMBERS = ['volume', 'concentration'];

const keptSchema = z.object({
  text: z.record(z.string(), z.string()),
  integers: z.record(z.string(), z.int()),
  tracerText: z.record(z.string(), z.array(z.string())),
  tracerNumbers: z.record(z.string(), z.array(z.number())),
  sequence: sequenceSchema.optional(),
  /** The reconstruction's extent along x, y and z, which gives a slab its thickness. */
  fieldOfViewM: z.array(z.number().positive()).length(3).optional(),
});
type Kept = z.infer<typeof keptSchema>;

export const keptOf = (details: ScanDetails): Kept | undefined => keptSchema.safeParse(details.source?.mdf).data;

function pick<T>(names: readonly string[], read: (name: string) => T | null | undefined): Record<string, T> {
  return Object.fromEntries(names.flatMap((name) => [read(name)].flatMap((value) => (value ? [[name, value]] : []))));
}

/** MDF 2.1 stores a 3 × 3 matrix per period, and earlier versions only its diagonal. */
function readGradients(file: Hdf5File): ScanDetails['gradientTPerM'] {
  const gradient = file.array('acquisition/gradient');
  if (!gradient || gradient.values.length < 3) return undefined;
  const isMatrix = gradient.shape.length > 2 || (gradient.values.length === 9 && gradient.values[1] === 0);
  const sizes = pick(SCANNER_AXES, (axis) => {
    const size = Math.abs(gradient.values[SCANNER_AXES.indexOf(axis) * (isMatrix ? 4 : 1)]);
    return Number.isFinite(size) ? size : null;
  });
  return Object.keys(sizes).length > 0 ? sizes : undefined;
}

function readKept(file: Hdf5File): Kept {
  const extents = Array.from(file.numbers('reconstruction/fieldOfView')?.subarray(0, 4) ?? []);
  const fieldOfViewM = keptSchema.shape.fieldOfViewM.safeParse(extents).data;
  return {
    sequence: readSequence(file),
    ...(fieldOfViewM && { fieldOfViewM }),
    text: pick(KEPT_TEXT, (path) => file.string(path)),
    integers: pick(KEPT_INTEGERS, (path) => z.int().safeParse(file.number(path)).data),
    tracerText: pick([...KEPT_TRACER_TEXT, 'injectionTime'], (name) => file.strings(`tracer/${name}`)),
    tracerNumbers: pick(KEPT_TRACER_NUMBERS, (name) => {
      const values = file.numbers(`tracer/${name}`)?.slice(0, 100);
      return values && Array.from(values, (value) => (Number.isFinite(value) ? value : 0));
    }),
  };
}

function scannerName({ text }: Kept): string {
  const isGiven = (name: string | undefined): boolean => !!name && !/^(none|unknown|n\.?\/?a\.?)$/i.test(name);
  return [text['scanner/manufacturer'], text['scanner/name']].filter(isGiven).join(' ');
}

/** What the groups that every MDF file shares say about its scan. */
export function readMdfDetails(file: Hdf5File): ScanDetails {
  const kept = readKept(file);
  const simulated = file.number('experiment/isSimulation') ?? file.number('study/simulation');
  const diameterNm = (file.number('tracer/_coreDiameter') ?? 0) * 1e9;
  return withoutBlanks({
    study: file.string('study/name') ?? undefined,
    subject: file.string('experiment/subject') ?? file.string('study/subject') ?? undefined,
    ...readMoments(file),
    tracer: kept.tracerText.name?.join(', '),
    scanner: scannerName(kept),
    simulated: simulated === null ? undefined : simulated !== 0,
    gradientTPerM: readGradients(file),
    diameterNm: diameterNm > 0 && diameterNm < 1e6 ? Number(diameterNm.toPrecision(12)) : undefined,
    source: { mdf: kept },
  });
}

function tracerEntries(details: ScanDetails, kept: Kept | undefined): Hdf5Entries {
  const { tracer, diameterNm } = details;
  const injectionTime = injectionTimeOf(details);
  if (!tracer && !diameterNm && !injectionTime) return {};
  const same = kept?.tracerText.name?.join(', ') === tracer ? kept : undefined;
  const names = same?.tracerText.name ?? [tracer ?? ''];
  const text = (field: string): string[] => names.map((_, i) => same?.tracerText[field]?.[i] ?? '');
  const numbers = (field: string): Float64Array =>
    Float64Array.from(names, (_, i) => same?.tracerNumbers[field]?.[i] ?? 0);
  return {
    ...Object.fromEntries(KEPT_TRACER_TEXT.map((field) => [`tracer/${field}`, text(field)])),
    ...Object.fromEntries(KEPT_TRACER_NUMBERS.map((field) => [`tracer/${field}`, numbers(field)])),
    'tracer/name': names,
    'tracer/injectionTime':
      injectionTime && text('injectionTime').map((own, nth) => (nth > 0 && own ? own : injectionTime)),
    'tracer/_coreDiameter': diameterNm && diameterNm * 1e-9,
  };
}

/** The root, study, experiment, tracer and scanner groups, and the part of the acquisition that every file has. */
export function mdfCommonEntries(details: ScanDetails, frameCount: number, description = ''): Hdf5Entries {
  const kept = keptOf(details);
  const now = new Date().toISOString().slice(0, -1);
  const isSameScanner = kept && scannerName(kept) === (details.scanner ?? '');
  return {
    version: '2.1.0',
    uuid: randomUUID(),
    time: now,
    'study/uuid': randomUUID(),
    'study/description': '',
    'experiment/name': details.study ?? '',
    'experiment/uuid': randomUUID(),
    ...Object.fromEntries(
      ['facility', 'manufacturer', 'name', 'operator', 'topology'].map((name) => [`scanner/${name}`, '']),
    ),
    ...kept?.text,
    ...(!isSameScanner && { 'scanner/manufacturer': '', 'scanner/name': details.scanner ?? '' }),
    ...Object.fromEntries(KEPT_INTEGERS.map((path) => [path, BigInt(kept?.integers[path] ?? 1)])),
    'study/name': details.study ?? '',
    'experiment/description': description,
    'experiment/subject': details.subject ?? '',
    'experiment/isSimulation': details.simulated ?? false,
    ...momentEntries(details),
    'acquisition/numFrames': BigInt(frameCount),
    ...tracerEntries(details, kept),
  };
}
