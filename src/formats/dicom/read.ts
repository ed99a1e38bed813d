import { range } from 'd3-array';
import type { Numbers } from '../io/bytes.ts';
import { checkPlanes, sizeText } from '../io/limits.ts';
import { damaged } from '../io/messages.ts';
import { rowMajor } from '../scan/axes.ts';
import type { StoredScan } from '../scan/layout.ts';
import type { ReadContext } from '../scan/reader.ts';
import { isCt, readDetails } from './details.ts';
import { type Instance, openInstances, unlike } from './instances.ts';
import { isSameOrientation } from './orientation.ts';
import { openPixels } from './pixels.ts';
import { placeOfStack } from './place.ts';
import { readPlanes, type Plane } from './planes.ts';
import { arrangePlanes, type Stack } from './stack.ts';
import { hasPadding, mapValues, type Values } from './values.ts';
import { chooseVariable } from './variables.ts';
import { scanMoment } from './wall-clocks.ts';

/** Double precision shows what Float32 loses, but takes a further pass over the values, which a large CT is spared. */
const MOST_IN_DOUBLE_PRECISION = 2 ** 26;

function checkAlike(planes: readonly Plane[]): void {
  const differ = (a: readonly number[] = [], b: readonly number[] = []): boolean =>
    a.length !== b.length || a.some((step, i) => Math.abs(step - b[i]) > Math.abs(step) / 1000);
  if (planes.some(({ spacingMm }) => differ(spacingMm, planes[0].spacingMm))) throw unlike('pixel spacing');
  if (planes.some(({ orientation }) => !isSameOrientation(orientation, planes[0].orientation))) {
    throw unlike('orientation');
  }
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

/** A function that decodes the plane at a place in the stack. Only the last two neighbours that it gave stay valid. */
function planeReader(
  instances: readonly Instance[],
  { planes }: Stack,
  size: number,
): (place: number) => Promise<Values> {
  const isLarge = planes.length * size > MOST_IN_DOUBLE_PRECISION;
  const slots = [0, 1].map(() => ({ place: -1, values: isLarge ? new Float32Array(size) : new Float64Array(size) }));
  const decoders = new Map<Instance, (index: number) => Numbers>();
  return async (place) => {
    const slot = slots[place % 2];
    if (slot.place === place) return slot.values;
    const plane = planes[place];
    const instance = instances[plane.file];
    await instance.about(async () => {
      const decode = decoders.get(instance) ?? (await openPixels(instance, instance.layout));
      decoders.set(instance, decode);
      mapValues(decode(plane.index), plane, instance.dataset, slot.values);
    });
    slot.place = place;
    return slot.values;
  };
}

/** The slices of an even stack, interpolated linearly where the files hold none. */
async function* evenPlanes(instances: readonly Instance[], stack: Stack, size: number): AsyncGenerator<Values> {
  const { frameCount, sliceCount, evenSlices = range(sliceCount) } = stack;
  const planeAt = planeReader(instances, stack, size);
  for (let frame = 0; frame < frameCount; frame++) {
    for (const index of evenSlices) {
      const place = frame * sliceCount + Math.floor(index);
      const share = index % 1;
      const near = await planeAt(place);
      if (share === 0) {
        yield near;
        continue;
      }
      const far = await planeAt(place + 1);
      const between = new Float64Array(size);
      for (let i = 0; i < size; i++) between[i] = near[i] + share * (far[i] - near[i]);
      yield between;
    }
  }
}

export async function readDicom(_: Uint8Array, context: ReadContext): Promise<StoredScan> {
  const { notices, limits } = context;
  const instances = await openInstances(context);
  const planesByFile: Plane[][] = [];
  for (const [file, { about, dataset, layout }] of instances.entries()) {
    planesByFile.push(await about(() => readPlanes(dataset, file, layout.planeCount)));
  }
  const { planes, variable } = chooseVariable(planesByFile.flat(), instances[0].layout, context);
  checkAlike(planes);
  // A blank slice may well have a slope of zero, but a whole scan cannot.
  if (planes.every(({ slope }) => slope === 0)) throw damaged('its rescale slope is zero');
  const stack = arrangePlanes(planes, notices);
  noteCaveats(instances, planes, notices);

  const { rows, columns } = instances[0].layout;
  if (stack.evenSlices && !context.asAnatomy && !isCt(instances[0].dataset)) {
    const stored = [stack.frameCount, stack.sliceCount, rows, columns];
    const even = [stack.frameCount, stack.evenSlices.length, rows, columns];
    checkPlanes(even, { limits, size: `${sizeText(stored)}, or ${sizeText(even)} with its missing slices filled in,` });
  }
  const [rowStepMm, columnStepMm] = planes[0].spacingMm ?? [];
  const datasets = instances.map(({ dataset }) => dataset);
  const place = placeOfStack(stack);
  const [first] = stack.planes;
  const moment = scanMoment(datasets[first.file], first.wallClocks, stack.start);
  return {
    values: evenPlanes(instances, stack, rows * columns),
    originLps: place?.originLps,
    variable,
    isPadded: datasets.some(hasPadding),
    axes: rowMajor([
      { length: stack.frameCount, isTime: true },
      { length: stack.evenSlices?.length ?? stack.sliceCount, stepMm: stack.sliceStepMm, stepLps: place?.steps[0] },
      { length: rows, stepMm: rowStepMm, stepLps: place?.steps[1] },
      { length: columns, stepMm: columnStepMm, stepLps: place?.steps[2] },
    ]),
    details: { ...(await readDetails(datasets, moment)), frameTimesSeconds: stack.frameTimesSeconds },
  };
}
