import { sum } from 'd3-array';
import { inNaturalOrder } from '../../core/natural-order.ts';
import { InputError } from '../../core/errors.ts';
import { asBuffer } from '../io/bytes.ts';
import { areSameContents, loadPart } from '../io/contents.ts';
import { checkPlanes, formatBytes, LimitError, MAX_INFLATED_BYTES } from '../io/limits.ts';
import { counted, singleLine } from '../io/messages.ts';
import { baseName, type SourceFile } from '../io/source.ts';
import type { ReadContext } from '../scan/reader.ts';
import { type DicomFile, parseDicom, SYNTAX } from './dataset.ts';
import { isCt, patientKeyOf } from './details.ts';
import type { PixelLayout } from './pixel-layout.ts';
import { checkPixelData, readPixelLayout } from './pixels.ts';

/** One file of a series. */
export interface Instance extends DicomFile {
  readonly layout: PixelLayout;
  /** Runs some work on this file, and names the file in an error if it is one of several. */
  readonly about: <T>(work: () => T | Promise<T>) => Promise<T>;
}

export function unlike(what: string): InputError {
  return new InputError(`its images differ in ${what}, so they make no volume. Open one stack at a time.`);
}

/** Copies of one file are common in a folder that has been copied twice. */
function withoutCopies(files: readonly SourceFile[], notices: string[]): SourceFile[] {
  const byStart = new Map<string, SourceFile[]>();
  const kept = files.filter((file) => {
    const start = asBuffer(loadPart(file.bytes, 128, 640)).toString('latin1');
    const alike = byStart.get(start) ?? [];
    if (alike.some(({ bytes }) => areSameContents(bytes, file.bytes))) return false;
    byStart.set(start, [...alike.slice(-8), file]);
    return true;
  });
  if (kept.length < files.length)
    notices.push(`Left out, as exact copies: ${counted(files.length - kept.length, 'file')}.`);
  return kept;
}

async function readHeaders(files: readonly SourceFile[]): Promise<Instance[]> {
  const instances: Instance[] = [];
  let inflatedBytes = 0;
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
    const layout = await about(() => readPixelLayout(file));
    if (file.syntax === SYNTAX.deflated) inflatedBytes += file.byteCount;
    if (inflatedBytes > MAX_INFLATED_BYTES) {
      throw new LimitError(`it inflates past the limit of ${formatBytes(MAX_INFLATED_BYTES)}. Save it uncompressed.`);
    }
    instances.push({ ...file, layout, about });
  }
  return instances;
}

/** The files of one scan, by name. Their size is checked once every header has been read, and before any pixel is. */
export async function openInstances({ files, notices, asAnatomy, limits }: ReadContext): Promise<Instance[]> {
  const byName = [...files].sort((a, b) => inNaturalOrder(a.name, b.name));
  const instances = await readHeaders(withoutCopies(byName, notices));
  if (new Set(instances.map(({ dataset }) => dataset.code('SeriesInstanceUID'))).size > 1) throw unlike('series');
  const patients = await Promise.all(instances.map(({ dataset }) => patientKeyOf(dataset)));
  if (new Set(patients).size > 1) throw unlike('their patient');
  const { rows, columns } = instances[0].layout;
  if (instances.some(({ layout }) => layout.rows !== rows || layout.columns !== columns)) throw unlike('size');
  const planeCount = sum(instances, ({ layout }) => layout.planeCount);
  checkPlanes([planeCount, rows, columns], { asAnatomy: asAnatomy || isCt(instances[0].dataset), limits });
  for (const instance of instances) await instance.about(() => checkPixelData(instance, instance.layout));
  return instances;
}
