import { InputError } from '../../core/errors.ts';
import { pixelCount } from '../../core/image/image.ts';
import { bytesPerNumber, createNumbers, type Numbers, readNumbers } from '../io/bytes.ts';
import { type Contents, loadPart } from '../io/contents.ts';
import { checkPlanes, checkShape, countValues, mostValues } from '../io/limits.ts';
import { colourPicture, counted, cutShort, damaged } from '../io/messages.ts';
import { magnitudes, rescaled } from '../io/values.ts';
import { chooseChannel, greyFromPalette, greySamples } from '../scan/channels.ts';
import { detailsFromCaption, isoMoment, withoutBlanks } from '../scan/details.ts';
import { type Axis, isRowMajor, rowMajor } from '../scan/axes.ts';
import type { StoredScan } from '../scan/layout.ts';
import { withFrames } from '../scan/named-arrays.ts';
import { upright } from '../scan/orientation.ts';
import type { ReadContext } from '../scan/reader.ts';
import { describedPageCount, type Description, readDescription } from './description.ts';
import { loadJpegDecoder } from './jpeg.ts';
import { type Page, readPages } from './pages.ts';
import { inksToLight, PHOTOMETRIC, photometricOf } from './photometric.ts';
import { isJpeg, layoutOf, type PageLayout, readPage } from './pixels.ts';
import { readSteps } from './spacing.ts';

const THUMBNAIL_OR_MASK = 0b101;

/** The pages that are like the first one. */
async function readStack(bytes: Contents, notices: string[]): Promise<{ pages: Page[]; layout: PageLayout }> {
  const pages: Page[] = [];
  let layout: PageLayout | undefined;
  let others = 0;
  for await (const page of readPages(bytes)) {
    if ((page.NewSubfileType?.[0] ?? 0) & THUMBNAIL_OR_MASK) continue;
    layout ??= layoutOf(page);
    if (JSON.stringify(layoutOf(page)) === JSON.stringify(layout)) pages.push(page);
    else others++;
  }
  if (!layout) throw new InputError('it holds no image. Check the export that made it.');
  countValues([layout.rows, layout.columns, layout.samples]);
  if (others > 0) notices.push(`Left out, as unlike the first in size or type: ${counted(others, 'page')}.`);
  if (!pages.some(isJpeg)) return { pages, layout };
  notices.push('It was compressed with loss, so its values are approximate.');
  return { pages, layout: { ...layout, decodeJpeg: await loadJpegDecoder() } };
}

/** A function that gives each page's stored numbers. */
function pageReader(
  bytes: Contents,
  pages: readonly Page[],
  layout: PageLayout,
  pageCount: number,
): (index: number) => Numbers {
  const count = layout.rows * layout.columns * layout.samples;
  if (pageCount <= pages.length) {
    return (index) => {
      const values = createNumbers(layout.type, count);
      readPage(bytes, pages[index], layout, values);
      return values;
    };
  }
  // For a large stack, ImageJ and tifffile describe only the first page, and the rest follow it.
  const [{ StripOffsets, Compression, littleEndian }] = pages;
  if (pages.length > 1 || !StripOffsets || (Compression?.[0] ?? 1) !== 1 || layout.bits % 8) {
    throw damaged(`it holds ${pages.length} of the ${pageCount} pages that it describes`);
  }
  const pageBytes = count * bytesPerNumber(layout.type);
  if (bytes.length < StripOffsets[0] + pageCount * pageBytes) throw cutShort('the pixel data');
  return (index) => {
    const start = StripOffsets[0] + index * pageBytes;
    return readNumbers(loadPart(bytes, start, start + pageBytes), layout.type, count, littleEndian);
  };
}

function readValues(bytes: Contents, pages: readonly Page[], layout: PageLayout, pageCount: number): Numbers {
  const { rows, columns, samples, type } = layout;
  const count = checkShape([pageCount, rows, columns, samples], bytesPerNumber(type));
  const pageAt = pageReader(bytes, pages, layout, pageCount);
  if (pageCount === 1) return pageAt(0);
  const values = createNumbers(type, count);
  for (let index = 0; index < pageCount; index++) values.set(pageAt(index), (index * count) / pageCount);
  return values;
}

/** A function from stored numbers to what they stand for. */
function calibrationOf(
  page: Page,
  { writer, entries }: Description,
  context: ReadContext,
): (values: Numbers) => Numbers {
  const { notices } = context;
  const photometric = photometricOf(page);
  const isDecodedAsRgb = photometric === PHOTOMETRIC.yCbCr && isJpeg(page) && page.PlanarConfiguration?.[0] !== 2;
  const isInks = photometric === PHOTOMETRIC.cmyk && (page.SamplesPerPixel?.[0] ?? 1) >= 4;
  if (photometric > PHOTOMETRIC.palette && !isDecodedAsRgb) {
    if (!context.asAnatomy) throw colourPicture();
    if (!isInks) throw new InputError('its colours are of a kind that is not read. Save it as RGB.');
  }
  if (photometric === PHOTOMETRIC.whiteIsZero) {
    notices.push('The file asks for low values to be shown bright. Its values were kept as they are.');
  }
  // ImageJ's palette is only a way of showing its values.
  if (photometric === PHOTOMETRIC.palette && writer !== 'ImageJ') {
    const map = Array.from(page.ColorMap ?? [], (level) => level >> 8);
    const size = Math.floor(map.length / 3);
    const palette = map.slice(0, size).map((red, i) => [red, map[size + i], map[2 * size + i]]);
    return (values) => greyFromPalette(values, palette, context);
  }
  // Function 0 is a straight line, with which ImageJ also stores signed 16-bit values.
  if (entries.cf === '0') return (values) => rescaled(values, Number(entries.c1), Number(entries.c0));
  if (entries.cf !== undefined)
    notices.push("ImageJ's calibration curve was not applied. The values are the stored ones.");
  return (values) => values;
}

/** The array whose planes these are, as its description has it, or else a plain stack. */
function arrayAxes(
  planeCount: number,
  { rows, columns }: PageLayout,
  description: Description,
): Omit<Axis, 'stride'>[] {
  const { shape, pageAxes } = description;
  const plane = [{ length: rows }, { length: columns }];
  if (pageAxes && describedPageCount(description) === planeCount) return [...pageAxes, ...plane];
  const fits = shape && pixelCount(shape) === planeCount * rows * columns;
  return fits ? shape.map((length) => ({ length })) : [{ length: planeCount }, ...plane];
}

/** Puts time first and the spacing on the axes of space, and sets the channels apart. */
function nameAxes(
  stored: readonly Axis[],
  steps: readonly (number | undefined)[],
  notices: string[],
): { axes: Axis[]; channels: Axis } {
  const [time, channels] = ['T', 'C'].map((letter) => stored.find(({ name }) => name === letter));
  const others = stored
    .filter((axis) => axis !== time && axis !== channels)
    .map(({ length, stride }) => ({ length, stride }));
  const axes = time ? [{ ...time, isTime: true }, ...others] : withFrames(others, notices);
  return {
    axes: axes.map((axis, i) => ({ ...axis, stepMm: steps[Math.max(0, i - axes.length + 3)] })),
    channels: channels ?? { length: 1, stride: 0 },
  };
}

/** The pages that there are, or as many as are described where all follow the first one's directory. */
function countPages(found: number, { rows, columns }: PageLayout, description: Description, notices: string[]): number {
  const { shape, writer, isTruncated } = description;
  const described = (shape ? pixelCount(shape) / (rows * columns) : describedPageCount(description)) ?? found;
  if (described > found && Number.isInteger(described) && (writer === 'ImageJ' || isTruncated)) return described;
  if (described !== found) {
    notices.push(`It describes ${counted(described, 'plane')} but holds ${found}, which were read as one stack.`);
  }
  return found;
}

/** Whether each page is one plane of the scan, and they come in its order. */
function isPlainStack(axes: readonly Axis[], channels: Axis, { rows, columns, samples }: PageLayout): boolean {
  const plane = axes.slice(-2).filter(({ isTime }) => !isTime);
  const isPagePlane = plane[0]?.length === rows && plane[1]?.length === columns;
  return samples === 1 && channels.length === 1 && isPagePlane && isRowMajor(axes);
}

export async function readTiff(_: Uint8Array, context: ReadContext): Promise<StoredScan> {
  const { bytes } = context.files[0];
  const { variable, notices } = context;
  const { pages, layout } = await readStack(bytes, notices);
  const [first] = pages;
  const { rows, columns, isPlanar, isComplex } = layout;
  const samples = isComplex ? 1 : layout.samples;
  const description = readDescription(first.description, notices);
  const pageCount = samples === 1 ? countPages(pages.length, layout, description, notices) : pages.length;
  const calibrated = calibrationOf(first, description, context);
  function readAll(): Numbers {
    const stored = readValues(bytes, pages, layout, pageCount);
    return calibrated(isComplex ? magnitudes(stored, 'interleaved', notices) : stored);
  }
  function* planesOf(pageAt: (index: number) => Numbers): Generator<Numbers> {
    for (let index = 0; index < pageCount; index++) yield calibrated(pageAt(index));
  }
  const steps = readSteps(first, description, notices);
  const details = withoutBlanks({
    ...detailsFromCaption(description.entries.note ?? ''),
    ...description.timing,
    ...isoMoment(description.acquired ?? ''),
  });

  // tifffile saves a volume of three or four slices as the planes of a colour picture.
  const areSamplesPlanes = isPlanar && description.writer === 'tifffile' && description.shape?.at(-1) === columns;
  if (areSamplesPlanes) notices.push(`Its ${samples} colour planes were read as slices of the array that was saved.`);
  if (samples === 1 || areSamplesPlanes) {
    const { channels, ...named } = nameAxes(
      rowMajor(arrayAxes(pageCount * samples, layout, description)),
      steps,
      notices,
    );
    const axes = upright(named.axes, first.Orientation?.[0], context);
    if (!isPlainStack(axes, channels, layout))
      return { ...chooseChannel(readAll(), axes, channels, variable), details };
    const shape = axes.map(({ length }) => length);
    checkPlanes(shape, { ...context, tracerValues: mostValues(bytesPerNumber(layout.type)) });
    return { values: planesOf(pageReader(bytes, pages, layout, pageCount)), axes, details };
  }
  const values = readAll();
  const lengths = isPlanar ? [pageCount, samples, rows, columns] : [pageCount, rows, columns, samples];
  const all = rowMajor(lengths.map((length) => ({ length })));
  const [sampleAxis] = all.splice(isPlanar ? 1 : 3, 1);
  const axes = upright(nameAxes(all, steps, notices).axes, first.Orientation?.[0], context);
  const photometric = photometricOf(first);
  if (photometric === PHOTOMETRIC.cmyk) inksToLight(values, sampleAxis, 2 ** layout.bits - 1);
  const isColour = [PHOTOMETRIC.rgb, PHOTOMETRIC.cmyk, PHOTOMETRIC.yCbCr].includes(photometric);
  const isPicture = isColour || (samples === 2 && [1, 2].includes(first.ExtraSamples?.[0] ?? 0));
  return isPicture ? greySamples(values, axes, sampleAxis, context) : chooseChannel(values, axes, sampleAxis, variable);
}
