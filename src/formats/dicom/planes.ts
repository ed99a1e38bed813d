import { crossProduct, unit } from '../../core/image/vector.ts';
import { damaged } from '../io/messages.ts';
import type { Dataset } from './dataset.ts';
import { complete, readFilm } from './film.ts';
import type { TagName } from './tags.ts';
import { readWallClocks, type WallClocks } from './wall-clocks.ts';

/** What the header says about one plane: a single-frame file, or one frame of a multi-frame file. */
export interface Plane {
  readonly file: number;
  /** Within its file. */
  readonly index: number;
  /** Of the first pixel's centre, in the patient's millimetres. */
  readonly position?: readonly number[];
  /** Where the first plane lies, in a file that gives no position for each. */
  readonly stackPosition?: readonly number[];
  /** The direction along a row, then that down a column. */
  readonly orientation?: readonly number[];
  /** Millimetres along the stack, where there is no position. */
  readonly location?: number;
  /** Its place in the stack, where there is no length at all. */
  readonly slice?: number;
  /** Row, then column. */
  readonly spacingMm?: readonly number[];
  readonly isDetectorSpacing: boolean;
  /** Negative if the slices run against the normal. */
  readonly sliceStepMm?: number;
  readonly thicknessMm?: number;
  /** Set where the file says that this is a point in time, and counts those. */
  readonly timeIndex?: number;
  /** Seconds from the start of the series, by each element that can state them, the most telling first. */
  readonly statedSeconds: readonly (number | undefined)[];
  /** The same from the step that the scanner was set to, which knows of no pause. */
  readonly nominalSeconds?: number;
  readonly triggerSeconds?: number;
  readonly wallClocks: WallClocks;
  readonly acquisitionNumber?: number;
  readonly instanceNumber?: number;
  readonly slope: number;
  readonly intercept: number;
  /** The items of its real-world value mapping, unless they change nothing. */
  readonly realWorld: readonly Dataset[];
  /** Which part of a complex image it is, if the file says. */
  readonly component?: string;
  /** Which of several images of one place and time it is, by each way in which a file can tell those apart. */
  readonly channels: Readonly<Record<'echo' | 'window' | 'detector', readonly (number | undefined)[]>>;
}

export function normalOf(cosines: readonly number[]): number[] {
  return unit(crossProduct(cosines.slice(0, 3), cosines.slice(3)));
}

const fromMs = (ms: number | undefined): number | undefined => ms && ms / 1000;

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
  const [offsets, locations, slices, energyWindows, detectors] = (
    ['GridFrameOffsetVector', 'SliceLocationVector', 'SliceVector', 'EnergyWindowVector', 'DetectorVector'] as const
  ).map((name) => complete(dataset.numbers(name), planeCount));
  const film = readFilm(dataset, planeCount);
  const fileClocks = readWallClocks(dataset);
  // A nuclear-medicine file keeps its position and orientation here.
  const [detector] = dataset.items('DetectorInformationSequence');
  const frameMs = dataset.number('FrameTime') ?? dataset.number('TemporalResolution');
  const common = new Map<TagName, number[]>();

  return Array.from({ length: planeCount }, (_, index) => {
    const own = (group: TagName): Dataset | undefined => perFrame.at(index)?.items(group).at(0);
    // A frame's own functional group comes before the shared one, and that before the file's plain element.
    const find: Lookup = (group, name) => {
      const holder = own(group);
      if (holder?.element(name)) return holder.numbers(name);
      const others = [shared?.items(group)[0], dataset.items(group)[0], dataset, detector];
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
    const acquired = own('FrameContentSequence')?.code('FrameAcquisitionDateTime');
    const timeIndex =
      content('TemporalPositionIndex') ?? film?.[index].timeIndex ?? content('TemporalPositionIdentifier');
    return {
      file,
      index,
      position: hasOwnPosition ? corner?.map((part, axis) => part + offset * normal[axis]) : undefined,
      stackPosition: hasOwnPosition ? undefined : corner,
      orientation,
      location: (locations ?? offsets)?.[index] ?? (planeCount === 1 ? content('SliceLocation') : undefined),
      slice: slices?.[index] ?? content('InStackPositionNumber'),
      spacingMm: spacingMm ?? detectorSpacingMm,
      isDetectorSpacing: !spacingMm && !!detectorSpacingMm,
      sliceStepMm: find('PixelMeasuresSequence', 'SpacingBetweenSlices')[0] || undefined,
      thicknessMm: find('PixelMeasuresSequence', 'SliceThickness')[0] || undefined,
      timeIndex,
      statedSeconds: [
        find('TemporalPositionSequence', 'TemporalPositionTimeOffset').at(0),
        fromMs(content('FrameReferenceTime')),
        film?.[index].seconds,
      ],
      nominalSeconds: fromMs(frameMs && timeIndex !== undefined ? frameMs * timeIndex : undefined),
      triggerSeconds: fromMs(content('TriggerTime')),
      wallClocks: acquired ? readWallClocks(dataset, acquired) : fileClocks,
      acquisitionNumber: content('AcquisitionNumber'),
      instanceNumber: content('InstanceNumber'),
      channels: {
        echo: [content('EchoNumbers'), content('EchoTime'), find('MREchoSequence', 'EffectiveEchoTime').at(0)],
        window: [energyWindows?.[index]],
        detector: [detectors?.[index]],
      },
      ...scaleOf(find, dataset),
      realWorld: realWorldOf([perFrame.at(index), shared, dataset]),
      component: componentOf([own('MRImageFrameTypeSequence'), shared?.items('MRImageFrameTypeSequence')[0], dataset]),
    };
  });
}

/** A value of each plane, unless one of them lacks it. */
export function ofAll<T>(planes: readonly Plane[], pick: (plane: Plane) => T | undefined): T[] | undefined {
  const values = planes.map(pick);
  return values.includes(undefined) ? undefined : (values as T[]);
}

export const varies = (values: readonly unknown[]): boolean => values.some((value) => value !== values[0]);

/** Sorts by every key that all planes have. The sort is stable, so files and frames keep their order otherwise. */
export function sortedBy(planes: readonly Plane[], keysOf: (plane: Plane) => readonly (number | undefined)[]): Plane[] {
  const keyed = planes.map((plane) => ({ plane, keys: keysOf(plane) }));
  const usable = keyed[0].keys.flatMap((_, k) => (keyed.every(({ keys }) => keys[k] !== undefined) ? k : []));
  keyed.sort((a, b) => usable.reduce((order, k) => order || Number(a.keys[k]) - Number(b.keys[k]), 0));
  return keyed.map(({ plane }) => plane);
}
