import { isMetaImage, isNrrd } from '../io/signatures.ts';
import { pathParts } from '../io/source.ts';
import { metaImageDataFile } from './metaimage.ts';
import { nrrdDataFile } from './nrrd.ts';

/**
 * Where a detached header's voxels lie, as the parts of a path from the header's folder. A header can name no file outside
 * that folder: of a path that leaves it, only the file's own name counts.
 */
export function dataFileOf(start: Uint8Array): string[] | undefined {
  const name = isNrrd(start) ? nrrdDataFile(start) : isMetaImage(start) ? metaImageDataFile(start) : undefined;
  if (!name) return undefined;
  const leavesFolder = /^([a-z]:)?[\\/]|(^|[\\/])\.\.[\\/]/i.test(name);
  return pathParts(name).slice(leavesFolder ? -1 : 0);
}
