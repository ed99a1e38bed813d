import { damaged } from '../io/messages.ts';
import type { Dataset } from './dataset.ts';
import type { TagName } from './tags.ts';

/** What the header says about one plane: a single-frame file, or one frame of a multi-frame file. */
export interface Plane {
  readonly file: number;
  /** Within its file. */
  readonly index: number;
  /** Of the first pixel's centre, in the patient's millimetres. */
  readonly position?: readonly number[];
  /** The direction along a row, then that down a column. */
  readonly orientation?: readonly number[];
  /** Millimetres along the stack, where there is no position. */
  readonly location?: number;
  /** Its place in the stack, where there is no length at all. */
  readonly slice?: number;
  /** Row, then column. */
  readonly spacingMm?: readonly number[];
  readonly isDetectorSpacing: boolean;
  readonly sliceStepMm?: number;
  readonly thicknessMm?: number;
  /** Set where the file says that this is a point in time. */
  readonly time?: number;
  /** Other things by which repeats of one position can be put in order, the most telling first. */
  readonly order: readonly (number | undefined)[];
  readonly slope: number;
  readonly intercept: number;
  /** The items of its real-world value mapping, unless they change nothing. */
  readonly realWorld: readonly Dataset[];
  /** Which part of a complex image it is, if the file says. */
  readonly component?: string;
}

const complete = (numbers: number[], count: number): number[] | undefined =>
  numbers.length === count && numbers.every(Number.isFinite) ? numbers : undefined;

export function normalOf([a, b, c, d, e, f]: readonly number[]): number[] {
  const normal = [b * f - c * e, c * d - a * f, a * e - b * d];
  return normal.map((part) => part / Math.hypot(...normal));
}

/** A number that grows with a DICOM date and time. Digits that are left off count as zeros. */
function moment(text: string, digits: number): number | undefined {
  const [, whole, fraction = ''] = /^(\d+)(\.\d+)?/.exec(text.replaceAll(':', '')) ?? [];
  return whole === undefined ? undefined : Number(whole.padEnd(digits, '0') + fraction);
}

type Lookup = (group: TagName, name: TagName) => number[];

function scaleOf(find: Lookup, dataset: Dataset): Pick<Plane, 'slope' | 'intercept'> {
  const [slope = dataset.number('DoseGridScaling') ?? 1] = find('PixelValueTransformationSequence', 'RescaleSlope');
  const [intercept = 0] = find('PixelValueTransformationSequence', 'RescaleIntercept');
  if (!Number.isFinite(slope + intercept))
    throw damaged(`its rescale slope and intercept are ${slope} and ${intercept}`);
  return { slope, intercept };
}

function realWorldOf(holders: readonly (Dataset | undefined)[]): Dataset[] {
  const items =
    holders.map((holder) => holder?.items('RealWorldValueMappingSequence') ?? []).find(({ length }) => length > 0) ??
    [];
  const changes = (item: Dataset): boolean =>
    !!item.element('RealWorldValueLUTData') ||
    (item.number('RealWorldValueSlope') ?? 1) !== 1 ||
    !!item.number('RealWorldValueIntercept');
  return items.some(changes) ? items : [];
}

const COMPONENTS: Readonly<Record<string, RegExp>> = {
  magnitude: /^(M|MAGNITUDE|M_[A-Z]+)$/,
  phase: /^(P|PHASE|PHASE MAP)$/,
  real: /^(R|REAL)$/,
  imaginary: /^(I|IMAGINARY)$/,
};

function componentOf(holders: readonly (Dataset | undefined)[]): string | undefined {
  const words = holders.flatMap((holder) =>
    (['ComplexImageComponent', 'FrameType', 'ImageType'] as const).flatMap(
      (name) => holder?.code(name).split('\\') ?? [],
    ),
  );
  return words.flatMap((word) => Object.keys(COMPONENTS).filter((name) => COMPONENTS[name].test(word.trim()))).at(0);
}

export function readPlanes(dataset: Dataset, file: number, planeCount: number): Plane[] {
  const [shared] = dataset.items('SharedFunctionalGroupsSequence');
  const perFrame = dataset.items('PerFrameFunctionalGroupsSequence');
  if (perFrame.length > 0 && perFrame.length < planeCount) throw damaged('it describes only some of its frames');
  const [offsets, locations, slices, times] = (
    ['GridFrameOffsetVector', 'SliceLocationVector', 'SliceVector', 'TimeSliceVector'] as const
  ).map((name) => complete(dataset.numbers(name), planeCount));
  const isFilm = planeCount > 1 && !!(dataset.code('FrameTime') || dataset.code('FrameTimeVector'));
  const common = new Map<TagName, number[]>();

  return Array.from({ length: planeCount }, (_, index) => {
    const own = (group: TagName): Dataset | undefined => perFrame.at(index)?.items(group).at(0);
    // A frame's own functional group comes before the shared one, and that before the file's plain element.
    const find: Lookup = (group, name) => {
      const holder = own(group);
      if (holder?.element(name)) return holder.numbers(name);
      const others = [shared?.items(group)[0], dataset.items(group)[0], dataset];
      const value = common.get(name) ?? others.find((other) => other?.element(name))?.numbers(name) ?? [];
      common.set(name, value);
      return value;
    };
    const content = (name: TagName): number | undefined => find('FrameContentSequence', name).find(Number.isFinite);
    const cosines = complete(find('PlaneOrientationSequence', 'ImageOrientationPatient'), 6);
    const orientation = cosines && complete(normalOf(cosines), 3) && cosines;
    const corner = complete(find('PlanePositionSequence', 'ImagePositionPatient'), 3);
    const offset = offsets ? offsets[index] - offsets[0] : 0;
    const normal = orientation ? normalOf(orientation) : [0, 0, 1];
    const hasOwnPosition = planeCount === 1 || offsets || own('PlanePositionSequence');
    const spacingMm = complete(find('PixelMeasuresSequence', 'PixelSpacing'), 2);
    const detectorSpacingMm = complete(find('PixelMeasuresSequence', 'ImagerPixelSpacing'), 2);
    const acquired =
      own('FrameContentSequence')?.code('FrameAcquisitionDateTime') || dataset.code('AcquisitionDateTime');
    return {
      file,
      index,
      position: hasOwnPosition ? corner?.map((part, axis) => part + offset * normal[axis]) : undefined,
      orientation,
      location: (locations ?? offsets)?.[index] ?? (planeCount === 1 ? content('SliceLocation') : undefined),
      slice: slices?.[index] ?? content('InStackPositionNumber'),
      spacingMm: spacingMm ?? detectorSpacingMm,
      isDetectorSpacing: !spacingMm && !!detectorSpacingMm,
      sliceStepMm: Math.abs(find('PixelMeasuresSequence', 'SpacingBetweenSlices')[0]) || undefined,
      thicknessMm: find('PixelMeasuresSequence', 'SliceThickness')[0] || undefined,
      time:
        content('TemporalPositionIndex') ??
        times?.[index] ??
        (isFilm ? index : undefined) ??
        content('TemporalPositionIdentifier'),
      order: [
        content('FrameReferenceTime'),
        moment(acquired.slice(0, 8) || dataset.code('AcquisitionDate'), 8),
        moment(acquired.slice(8) || dataset.code('AcquisitionTime'), 6),
        content('TriggerTime'),
        content('AcquisitionNumber'),
        content('InstanceNumber'),
      ],
      ...scaleOf(find, dataset),
      realWorld: realWorldOf([perFrame.at(index), shared, dataset]),
      component: componentOf([own('MRImageFrameTypeSequence'), shared?.items('MRImageFrameTypeSequence')[0], dataset]),
    };
  });
}
