import { create } from 'zustand';
import { RESAMPLE_COUNT, takesResamples } from '../../../core/analysis/resampling.ts';
import type { Raster } from '../../../core/image/resample.ts';
import type { Source } from '../../../core/study/sources.ts';
import { api, whileWanted } from '../../api/client.ts';
import { whileBusy } from '../jobs/job-store.ts';

/** Null for a result whose runs failed or were cancelled. */
export type ResamplesByResult = ReadonlyMap<string, readonly Raster[] | null>;

/** The resamples of the results on show. */
export const useResamples = create<{ byResult: ResamplesByResult }>(() => ({ byResult: new Map() }));

export const resampleKey = (study: number, { result }: Source): string => `${study}/${result?.number}`;

interface Wanted {
  key: string;
  study: number;
  source: Source;
}

let wanted: readonly Wanted[] = [];
/** The result whose resamples are being fetched. */
let fetching: { key: string; abort: AbortController } | null = null;

const isWanted = (key: string): boolean => wanted.some((each) => each.key === key);

async function fetchResamples({ study, source: { result } }: Wanted, signal: AbortSignal): Promise<Raster[]> {
  const rasters: Raster[] = [];
  while (result && rasters.length < RESAMPLE_COUNT) {
    const json = { study, result: result.number, nth: rasters.length };
    const response = await whileWanted(signal, (name) => api.jobs.resamples.$post({ json }, name));
    const shape = response.headers.get('X-Shape')?.split(',').map(Number);
    if (!shape) break;
    rasters.push({ data: new Float32Array(await response.arrayBuffer()), shape });
  }
  return rasters;
}

function setResamples(key: string, rasters: readonly Raster[] | null): void {
  useResamples.setState(({ byResult }) => ({ byResult: new Map(byResult).set(key, rasters) }));
}

const missing = (): Wanted[] => wanted.filter(({ key }) => !useResamples.getState().byResult.has(key));

async function fetchMissing(): Promise<void> {
  for (let [next] = missing(); next; [next] = missing()) {
    const abort = new AbortController();
    fetching = { key: next.key, abort };
    const rasters = await fetchResamples(next, abort.signal).catch(() => null);
    if (!abort.signal.aborted) setResamples(next.key, rasters);
  }
  fetching = null;
}

/** Works in the background on the resamples of these sources, and forgets all others. */
export function wantResamples(study: number, sources: readonly Source[]): void {
  wanted = sources.filter(takesResamples).map((source) => ({ key: resampleKey(study, source), study, source }));
  const { byResult } = useResamples.getState();
  if (![...byResult.keys()].every(isWanted))
    useResamples.setState({ byResult: new Map([...byResult].filter(([key]) => isWanted(key))) });
  if (fetching && !isWanted(fetching.key)) fetching.abort.abort();
  if (!fetching && missing().length > 0) void whileBusy(fetchMissing());
}

/** Leaves the results on show without the resamples that they still lack. */
export function cancelResamples(): void {
  for (const { key } of missing()) setResamples(key, null);
  fetching?.abort.abort();
}

export const isResampling = (): boolean => fetching !== null;
