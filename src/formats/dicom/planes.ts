import { crossProduct, unit } from '../../core/image/vector.ts';
import { damaged } from '../io/messages.ts';
import { calendarDate } from '../scan/details.ts';
import type { Dataset } from './dataset.ts';
import type { TagName } from './tags.ts';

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
  /** Set where the file says that this is a point in time. */
  readonly time?: number;
  /** When it was acquired, in seconds, by each clock that a file can have. */
  readonly clocks: readonly (number | undefined)[];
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

export function normalOf(cosines: readonly number[]): number[] {
  return unit(crossProduct(cosines.slice(0, 3), cosines.slice(3)));
}

/** A number that grows with a DICOM date and time. Digits that are left off count as zeros. */
function moment(text: string, digits: number): number | undefined {
  const [, whole, fraction = ''] = /^(\d+)(\.\d+)?/.exec(text.replaceAll(':', '')) ?? [];
  return whole === undefined ? undefined : Number(whole.padEnd(digits, '0') + fraction);
}

/** Seconds from a DICOM date and time. With no date, they count from midnight. */
function secondsOf(date: string, time: string): number | undefined {
  const clock = /^(\d\d):?(\d\d):?(\d\d(?:\.\d+)?)/.exec(time)?.slice(1).map(Number);
  const days = Date.parse(`${calendarDate(date)}T00:00:00Z`) / 1000 || 0;
  return clock && days + 3600 * clock[0] + 60 * clock[1] + clock[2];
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
  const [offsets, locations, slices, times] = (
    ['GridFrameOffsetVector', 'SliceLocationVector', 'SliceVector', 'TimeSliceVector'] as const
  ).map((name) => complete(dataset.numbers(name), planeCount));
  const isFilm = planeCount > 1 && !!(dataset.code('FrameTime') || dataset.code('FrameTimeVector'));
  // A nuclear-medicine file keeps its position and orientation here.
  const [detector] = dataset.items('DetectorInformationSequence');
  const frameMs = dataset.number('FrameTime') ?? dataset.number('TemporalResolution');
  let elapsedMs = 0;
  const filmMs = complete(dataset.numbers('FrameTimeVector'), planeCount)?.map((step) => (elapsedMs += step));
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
    const acquired =
      own('FrameContentSequence')?.code('FrameAcquisitionDateTime') || dataset.code('AcquisitionDateTime');
    const date = acquired.slice(0, 8) || dataset.code('AcquisitionDate');
    const clock = acquired.slice(8) || dataset.code('AcquisitionTime');
    const time =
      content('TemporalPositionIndex') ??
      times?.[index] ??
      (isFilm ? index : undefined) ??
      content('TemporalPositionIdentifier');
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
      time,
      clocks: [
        find('TemporalPositionSequence', 'TemporalPositionTimeOffset').at(0),
        fromMs(content('FrameReferenceTime')),
        fromMs(filmMs?.[index]),
        fromMs(frameMs && time !== undefined ? frameMs * time : undefined),
        secondsOf(date, clock),
        fromMs(content('TriggerTime')),
      ],
      order: [
        content('FrameReferenceTime'),
        moment(date, 8),
        moment(clock, 6),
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
