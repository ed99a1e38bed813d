import { type AddedScan, addScan } from '../edits/scans.ts';
import { onWorkingGrid } from '../band/grids.ts';
import { type Image, pixelCount } from '../image/image.ts';
import { shownGrid } from '../study/geometry.ts';
import type { NewScan } from '../study/new-scan.ts';
import {
  emptyStudyFields,
  newId,
  type NewResult,
  type ResultRecord,
  type ScanRecord,
  type Study,
} from '../study/records.ts';
import type { Trust } from '../trust/verdict.ts';
import { APP_VERSION } from '../version.ts';
import type { CacheKey, StudyStore } from './store.ts';

/** A study that is in no library, and has no scans yet. */
export function unstoredStudy(name: string, scanner?: string): Study {
  const createdAt = new Date().toISOString();
  return { ...emptyStudyFields(name, scanner), id: 0, createdAt, trashedAt: null, scans: [], results: [] };
}

/** Holds a study's pixels in memory, for the commands and for programs that have no library. */
export class MemoryStore implements StudyStore {
  readonly #scans = new Map<string, Pick<NewScan, 'frames' | 'truth'>>();
  readonly #made = { result: new Map<string, Float32Array>(), residual: new Map<string, Float32Array>() };
  readonly #cache = new Map<string, Promise<unknown>>();

  addScan(study: Study, scan: Omit<NewScan, 'thumbnail'>): AddedScan {
    const added = addScan(study, scan);
    this.#scans.set(added.scan.id, scan);
    return added;
  }

  readOriginal({ id }: ScanRecord, frame: number | 'truth'): Image {
    const scan = this.#scans.get(id);
    const image = frame === 'truth' ? scan?.truth : scan?.frames[frame];
    if (!image) throw new RangeError(`Scan ${id} has no ${frame === 'truth' ? 'truth' : `frame ${frame}`}.`);
    return image;
  }

  readMade(scan: ScanRecord, { id, geometry, outcome }: ResultRecord, kind: 'result' | 'residual'): Image {
    const data = this.#made[kind].get(id);
    if (!data) throw new RangeError(`There is no ${kind} ${id}.`);
    const grid = shownGrid(scan.origin.grid, geometry);
    const shape = data.length === pixelCount(grid.shape) ? grid.shape : (outcome.workingShape ?? grid.shape);
    return onWorkingGrid({ data, shape }, grid);
  }

  async addResult(result: NewResult, pixels: Float32Array): Promise<ResultRecord> {
    const id = newId();
    this.#made.result.set(id, pixels);
    return { ...result, id, trust: null, appVersion: APP_VERSION, createdAt: new Date().toISOString(), keptAs: null };
  }

  async addTrust(resultId: string, _: Trust, residual: Float32Array): Promise<void> {
    this.#made.residual.set(resultId, residual);
  }

  cached<T>(scanId: string, key: CacheKey, make: () => Promise<T>): Promise<T> {
    const text = JSON.stringify([scanId, key]);
    if (!this.#cache.has(text)) this.#cache.set(text, make());
    return this.#cache.get(text) as Promise<T>;
  }

  latestCalibration(): null {
    return null;
  }
}
