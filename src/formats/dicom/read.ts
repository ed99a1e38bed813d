import { group } from 'd3-array';
import { InputError } from '../../core/errors.ts';
import { asBuffer } from '../io/bytes.ts';
import { checkVolumeShape, formatBytes, LimitError, MAX_INFLATED_BYTES } from '../io/limits.ts';
import { counted, damaged, singleLine } from '../io/messages.ts';
import { baseName, inNaturalOrder, type SourceFile } from '../io/source.ts';
import { chooseArray } from '../scan/choice.ts';
import { rowMajor, type StoredScan } from '../scan/layout.ts';
import type { ReadContext } from '../scan/reader.ts';
import { parseDicom, SYNTAX, type DicomFile } from './dataset.ts';
import { readDetails } from './details.ts';
import { isSameOrientation } from './orientation.ts';
import type { PixelLayout } from './pixel-layout.ts';
import { openPixels, readPixelLayout } from './pixels.ts';
import { placeOfStack } from './place.ts';
import { readPlanes, type Plane } from './planes.ts';
import { arrangePlanes, type Stack } from './stack.ts';
import { hasPadding, mapValues, type Values } from './values.ts';

/** Double precision shows what Float32 loses, but would take a large CT twice the memory. */
const MOST_IN_DOUBLE_PRECISION = 2 ** 26;

interface Instance extends DicomFile {
  readonly layout: PixelLayout;
  readonly planes: Plane[];
  /** Runs some work on this file, and names the file in an error if it is one of several. */
  readonly about: <T>(work: () => T | Promise<T>) => Promise<T>;
}

/** Copies of one file are common in a folder that has been copied twice. */
function withoutCopies(files: readonly SourceFile[], notices: string[]): SourceFile[] {
  const byStart = new Map<string, SourceFile[]>();
  const kept = files.filter((file) => {
    const start = asBuffer(file.bytes).toString('latin1', 128, 640);
    const alike = byStart.get(start) ?? [];
    if (alike.some(({ bytes }) => asBuffer(bytes).equals(file.bytes))) return false;
    byStart.set(start, [...alike.slice(-8), file]);
    return true;
  });
  if (kept.length < files.length)
    notices.push(`Left out, as exact copies: ${counted(files.length - kept.length, 'file')}.`);
  return kept;
}

async function openInstances(files: readonly SourceFile[]): Promise<Instance[]> {
  const instances: Instance[] = [];
  let [inflatedBytes, planeCount] = [0, 0];
  for (const { name, bytes } of files) {
    const about: Instance['about'] = async (work) => {
      try {
        return await work();
      } catch (error) {
        if (error instanceof InputError && files.length > 1)
          error.message = `${singleLine(baseName(name))}: ${error.message}`;
        throw error;
      }
    };
    const file = await about(() => parseDicom(bytes));
    const layout = await about(() => readPixelLayout(file.dataset));
    if (file.syntax === SYNTAX.deflated) inflatedBytes += file.byteCount;
    if (inflatedBytes > MAX_INFLATED_BYTES) {
      throw new LimitError(`it inflates past the limit of ${formatBytes(MAX_INFLATED_BYTES)}. Save it uncompressed.`);
    }
    checkVolumeShape([(planeCount += layout.planeCount), layout.rows, layout.columns]);
    const planes = await about(() => readPlanes(file.dataset, instances.length, layout.planeCount));
    instances.push({ ...file, layout, planes, about });
  }
  return instances;
}

function checkAlike(instances: readonly Instance[], planes: readonly Plane[]): void {
  const differ = (a: readonly number[] = [], b: readonly number[] = []): boolean =>
    a.length !== b.length || a.some((step, i) => Math.abs(step - b[i]) > Math.abs(step) / 1000);
  const sizes = new Set(instances.map(({ layout }) => `${layout.rows} ${layout.columns}`));
  const series = new Set(instances.map(({ dataset }) => dataset.code('SeriesInstanceUID')));
  const differences = {
    series: series.size > 1,
    size: sizes.size > 1,
    'pixel spacing': planes.some(({ spacingMm }) => differ(spacingMm, planes[0].spacingMm)),
    orientation: planes.some(({ orientation }) => !isSameOrientation(orientation, planes[0].orientation)),
  };
  const what = Object.entries(differences).find(([, differs]) => differs)?.[0];
  if (what) throw new InputError(`its images differ in ${what}, so they make no volume. Open one stack at a time.`);
}

/** The parts of a complex image are variables, of which the magnitude is read unless another is asked for. */
function chooseComponent(
  planes: readonly Plane[],
  { rows, columns }: PixelLayout,
  { variable, notices }: ReadContext,
): { planes: readonly Plane[]; variable?: string } {
  const groups = group(planes, ({ component }) => component ?? 'magnitude');
  if (groups.size === 1) return { planes };
  const choices = [...groups].map(([name, own]) => ({
    name,
    shape: own.length > 1 ? [own.length, rows, columns] : [rows, columns],
    own,
  }));
  const { name, own } = chooseArray(
    choices,
    variable?.toLowerCase() ?? (groups.has('magnitude') ? 'magnitude' : undefined),
    notices,
  );
  const others = [...groups.keys()].filter((other) => other !== name);
  notices.push(`Read the ${name} and left out the ${others.join(' and the ')}. Choose another with --variable.`);
  return { planes: own, variable: name };
}

function noteCaveats(instances: readonly Instance[], [plane]: readonly Plane[], notices: string[]): void {
  const isLossy = ({ dataset, syntax }: Instance): boolean =>
    dataset.code('LossyImageCompression') === '01' || /\.4\.(5[01]|81)$/.test(syntax);
  if (instances.some(isLossy)) notices.push('It was compressed with loss, so its values are approximate.');
  if (instances[0].dataset.code('PhotometricInterpretation') === 'MONOCHROME1') {
    notices.push('The file asks for low values to be shown bright. Its values were kept as they are.');
  }
  if (plane.isDetectorSpacing) notices.push('The spacing is that of the detector, without any magnification.');
  if (plane.realWorld.length > 0) notices.push("The values were scaled by the file's real-world value mapping.");
}

/** The slices of an even stack, interpolated linearly between those that the files hold. */
function ontoEvenSlices(values: Values, { evenSlices, frameCount, sliceCount }: Stack, size: number): Values {
  if (!evenSlices) return values;
  const even = new Float64Array(checkVolumeShape([frameCount, evenSlices.length, size]));
  for (let plane = 0; plane < frameCount * evenSlices.length; plane++) {
    const index = evenSlices[plane % evenSlices.length];
    const [start, share] = [(Math.floor(plane / evenSlices.length) * sliceCount + Math.floor(index)) * size, index % 1];
    for (let i = 0; i < size; i++) {
      const near = values[start + i];
      even[plane * size + i] = share === 0 ? near : near + share * (values[start + size + i] - near);
    }
  }
  return even;
}

export async function readDicom(_: Uint8Array, context: ReadContext): Promise<StoredScan> {
  const { files, notices } = context;
  const byName = [...files].sort((a, b) => inNaturalOrder(a.name, b.name));
  const instances = await openInstances(withoutCopies(byName, notices));
  const { planes, variable } = chooseComponent(
    instances.flatMap((instance) => instance.planes),
    instances[0].layout,
    context,
  );
  checkAlike(instances, planes);
  // A blank slice may well have a slope of zero, but a whole scan cannot.
  if (planes.every(({ slope }) => slope === 0)) throw damaged('its rescale slope is zero');
  const stack = arrangePlanes(planes, notices);
  noteCaveats(instances, planes, notices);

  const { rows, columns } = instances[0].layout;
  const places = new Map(stack.planes.map((plane, place) => [plane, place * rows * columns]));
  const count = planes.length * rows * columns;
  const values = count > MOST_IN_DOUBLE_PRECISION ? new Float32Array(count) : new Float64Array(count);
  for (const instance of instances) {
    await instance.about(async () => {
      const decode = await openPixels(instance, instance.layout);
      for (const plane of instance.planes) {
        const start = places.get(plane);
        if (start !== undefined) mapValues(decode(plane.index), plane, instance.dataset, values.subarray(start));
      }
    });
  }
  const [rowStepMm, columnStepMm] = planes[0].spacingMm ?? [];
  const datasets = instances.map(({ dataset }) => dataset);
  const place = placeOfStack(stack);
  return {
    values: ontoEvenSlices(values, stack, rows * columns),
    originLps: place?.originLps,
    variable,
    isPadded: datasets.some(hasPadding),
    axes: rowMajor([
      { length: stack.frameCount, isTime: true },
      { length: stack.evenSlices?.length ?? stack.sliceCount, stepMm: stack.sliceStepMm, stepLps: place?.steps[0] },
      { length: rows, stepMm: rowStepMm, stepLps: place?.steps[1] },
      { length: columns, stepMm: columnStepMm, stepLps: place?.steps[2] },
    ]),
    details: { ...(await readDetails(datasets)), frameSeconds: stack.frameSeconds },
  };
}
