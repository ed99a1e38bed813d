import type { CacheKey, StudyStore } from '../../core/analysis/store.ts';
import { readCached, writeCached } from '../store/cache.ts';
import { readCalibration } from '../store/calibrations.ts';
import { pixelsIn } from '../store/pixels.ts';
import { insertResult, storeTrust } from '../store/results.ts';
import type { ServiceContext } from './context.ts';

/** The library, as the analysis sees it. `onStored` hears of each result and trust check that it gains. */
export function libraryStore({ db, lock }: ServiceContext, onStored: () => void = () => undefined): StudyStore {
  return {
    ...pixelsIn(db),
    async addResult(result, pixels) {
      await lock?.untilFree('write');
      const record = insertResult(db, result, pixels);
      onStored();
      return record;
    },
    async addTrust(resultId, trust, residual) {
      await lock?.untilFree('write');
      storeTrust(db, resultId, trust, residual);
      onStored();
    },
    async cached<T>(scanId: string, key: CacheKey, make: () => Promise<T>) {
      const known = readCached(db, scanId, key);
      if (known) return known.value as T;
      const value = await make();
      if (lock?.isFree('write') !== false) writeCached(db, scanId, key, value);
      return value;
    },
    latestCalibration: (id) => readCalibration(db, id),
  };
}
