import { RESAMPLE_COUNT, takesResamples } from '../../../core/analysis/resampling.ts';
import type { Raster } from '../../../core/image/resample.ts';
import { api, whileWanted } from '../../api/client.ts';
import { flushEdits } from '../../api/saving.ts';
import { whileBusy } from '../jobs/job-store.ts';
import { useCache } from '../study/cache-store.ts';
import type { Layer } from './use-layers.ts';

interface Wanted {
  key: string;
  study: number;
  result: string;
}

/** The results that are to have resamples, and the one whose resamples are being fetched. */
const work = {
  wanted: [] as readonly Wanted[],
  fetching: null as { key: string; abort: AbortController } | null,
};

const isWanted = (key: string): boolean => work.wanted.some((each) => each.key === key);

async function fetchResamples({ study, result }: Wanted, signal: AbortSignal): Promise<Raster[]> {
  // They are sent as the stored geometry of their scan lays them out.
  await flushEdits();
  const rasters: Raster[] = [];
  while (rasters.length < RESAMPLE_COUNT) {
    const json = { study, result, nth: rasters.length };
    const response = await whileWanted(signal, (name) => api.jobs.resamples.$post({ json }, name));
    const shape = response.headers.get('X-Shape')?.split(',').map(Number);
    if (!shape) break;
    rasters.push({ data: new Float32Array(await response.arrayBuffer()), shape });
  }
  return rasters;
}

function setResamples(key: string, rasters: readonly Raster[] | null): void {
  useCache.setState(({ resamples }) => ({ resamples: new Map(resamples).set(key, rasters) }));
}

const missing = (): Wanted[] => work.wanted.filter(({ key }) => !useCache.getState().resamples.has(key));

async function fetchMissing(): Promise<void> {
  for (let [next] = missing(); next; [next] = missing()) {
    const abort = new AbortController();
    work.fetching = { key: next.key, abort };
    const rasters = await fetchResamples(next, abort.signal).catch(() => null);
    if (!abort.signal.aborted) setResamples(next.key, rasters);
  }
  work.fetching = null;
}

/** Works in the background on the resamples of these layers, and forgets all others. */
export function wantResamples(study: number, layers: readonly Layer[]): void {
  work.wanted = layers.flatMap(({ content, pixelKey: key }) =>
    key && content.result && takesResamples(content) ? { key, study, result: content.result.id } : [],
  );
  const { resamples } = useCache.getState();
  if (![...resamples.keys()].every(isWanted))
    useCache.setState({ resamples: new Map([...resamples].filter(([key]) => isWanted(key))) });
  if (work.fetching && !isWanted(work.fetching.key)) work.fetching.abort.abort();
  if (!work.fetching && missing().length > 0) void whileBusy(fetchMissing());
}

/** Leaves the measured results without the resamples that they still lack. */
export function cancelResamples(): void {
  for (const { key } of missing()) setResamples(key, null);
  work.fetching?.abort.abort();
}

export const isResampling = (): boolean => work.fetching !== null;
export const wantedResampleCount = (): number => work.wanted.length;
