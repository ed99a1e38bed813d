import { messageOf } from '../../../core/errors.ts';
import { type Grid, type Image, withData } from '../../../core/image/image.ts';
import type { PixelAddress } from '../../../core/study/images.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { findScan, gridOfScan } from '../../../core/study/scans.ts';
import { api, ApiError, at } from '../../api/client.ts';
import { flushEdits } from '../../api/saving.ts';
import { type Loaded, useCache } from './cache-store.ts';

const CACHE_BYTES = 384 * 2 ** 20;
/** However large they are, enough images stay for every pane and what it is measured against. */
const MIN_KEPT_IMAGES = 16;

/** The requests for the open study's images, with the one that was least recently asked for first. */
const requests = new Map<string, Promise<Loaded>>();

function ownerOf(study: Study, address: PixelAddress): ScanRecord | undefined {
  return findScan(
    study,
    'scan' in address ? address.scan : study.results.find(({ id }) => id === address.result)?.scan,
  );
}

/** Names stored pixels as their scan now lays them out. */
export function pixelKey(study: Study, address: PixelAddress): string {
  const { transposed, spacingMm, driveAxis } = ownerOf(study, address)?.geometry ?? {};
  const id = 'scan' in address ? address.scan : address.result;
  return [address.kind, id, address.kind === 'frame' && address.frame, transposed, spacingMm, driveAxis].join('/');
}

export function forgetPixels(): void {
  requests.clear();
  useCache.setState({ loaded: new Map() });
}

function request(address: PixelAddress): Promise<Pick<Response, 'headers' | 'arrayBuffer'>> {
  if ('result' in address) return api.pixels[address.kind][':result'].$get(at({ result: address.result }));
  if (address.kind === 'truth') return api.pixels.truth[':scan'].$get(at({ scan: address.scan }));
  return api.pixels.frame[':scan'][':frame'].$get(at({ scan: address.scan, frame: address.frame }));
}

async function fetchImage(address: PixelAddress, grid: Grid): Promise<Loaded> {
  try {
    // An image is sent as the stored geometry of its scan lays it out.
    await flushEdits();
    const response = await request(address);
    if (response.headers.get('X-Shape') !== grid.shape.join(',')) {
      return { failure: 'This scan was changed elsewhere. Open the study again.' };
    }
    return { image: withData(grid, new Float32Array(await response.arrayBuffer())) };
  } catch (error) {
    return {
      failure: error instanceof ApiError ? error.message : `The image could not be loaded (${messageOf(error)}).`,
    };
  }
}

function store(key: string, entry: Loaded): void {
  const loaded = new Map(useCache.getState().loaded).set(key, entry);
  const sizeOf = (one?: Loaded): number => (one && 'image' in one ? one.image.data.byteLength : 0);
  let total = [...loaded.values()].reduce((sum, one) => sum + sizeOf(one), 0);
  for (const oldest of requests.keys()) {
    if (total <= CACHE_BYTES || loaded.size <= MIN_KEPT_IMAGES) break;
    total -= sizeOf(loaded.get(oldest));
    loaded.delete(oldest);
    requests.delete(oldest);
  }
  useCache.setState({ loaded });
}

export function loadPixels(study: Study, address: PixelAddress): Promise<Loaded> {
  const owner = ownerOf(study, address);
  if (!owner) return Promise.resolve({ failure: 'This image is no longer in the study.' });
  const key = pixelKey(study, address);
  const pending: Promise<Loaded> =
    requests.get(key) ??
    fetchImage(address, gridOfScan(owner)).then((entry) => {
      if (requests.get(key) === pending) store(key, entry);
      return entry;
    });
  requests.delete(key);
  requests.set(key, pending);
  return pending;
}

export async function loadImage(study: Study, address: PixelAddress): Promise<Image> {
  const entry = await loadPixels(study, address);
  if ('failure' in entry) throw new Error(entry.failure);
  return entry.image;
}
