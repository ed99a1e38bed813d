import { create } from 'zustand';
import { messageOf } from '../../../core/errors.ts';
import { type Grid, type Image, withData } from '../../../core/image/image.ts';
import type { PixelAddress } from '../../../core/study/sources.ts';
import { api, ApiError, at } from '../../api/client.ts';
import { flushEdits } from '../../api/saving.ts';

const CACHE_BYTES = 384 * 2 ** 20;
/** However large they are, enough images stay for every pane and what it is measured against. */
const ALWAYS_KEPT = 16;

export type Loaded = { image: Image } | { failure: string };

/** The open study's images, least recently asked for first. */
export const usePixels = create<{ loaded: ReadonlyMap<string, Loaded> }>(() => ({ loaded: new Map() }));

const requests = new Map<string, Promise<Loaded>>();

export function pixelKey(study: number, address: PixelAddress, { shape, spacingMm, driveAxis, axes }: Grid): string {
  return [study, ...Object.values(address), shape, spacingMm, driveAxis, axes].join('/');
}

export function forgetPixels(): void {
  requests.clear();
  usePixels.setState({ loaded: new Map() });
}

function request(study: number, address: PixelAddress): Promise<Pick<Response, 'headers' | 'arrayBuffer'>> {
  const routes = api.pixels[':study'];
  if ('result' in address) return routes[address.kind][':result'].$get(at({ study, result: address.result }));
  if (address.kind === 'truth') return routes.truth[':scan'].$get(at({ study, scan: address.scan }));
  return routes.frame[':scan'][':frame'].$get(at({ study, scan: address.scan, frame: address.frame }));
}

async function fetchImage(study: number, address: PixelAddress, grid: Grid): Promise<Loaded> {
  try {
    // A scan is sent as its stored geometry lays it out.
    if ('scan' in address) await flushEdits();
    const response = await request(study, address);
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
  const loaded = new Map(usePixels.getState().loaded).set(key, entry);
  const sizeOf = (one?: Loaded): number => (one && 'image' in one ? one.image.data.byteLength : 0);
  let total = [...loaded.values()].reduce((sum, one) => sum + sizeOf(one), 0);
  for (const oldest of requests.keys()) {
    if (total <= CACHE_BYTES || loaded.size <= ALWAYS_KEPT) break;
    total -= sizeOf(loaded.get(oldest));
    loaded.delete(oldest);
    requests.delete(oldest);
  }
  usePixels.setState({ loaded });
}

export function loadPixels(study: number, address: PixelAddress, grid: Grid): Promise<Loaded> {
  const key = pixelKey(study, address, grid);
  const pending: Promise<Loaded> =
    requests.get(key) ??
    fetchImage(study, address, grid).then((entry) => {
      if (requests.get(key) === pending) store(key, entry);
      return entry;
    });
  requests.delete(key);
  requests.set(key, pending);
  return pending;
}

export async function loadImage(study: number, address: PixelAddress, grid: Grid): Promise<Image> {
  const entry = await loadPixels(study, address, grid);
  if ('failure' in entry) throw new Error(entry.failure);
  return entry.image;
}
