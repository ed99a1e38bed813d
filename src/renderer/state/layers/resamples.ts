import { create } from 'zustand';
import { RESAMPLE_COUNT, takesResamples } from '../../../core/analysis/resampling.ts';
import { withData, type Image } from '../../../core/image/image.ts';
import type { Source } from '../../../core/study/sources.ts';
import { api, bytes } from '../../api/client.ts';
import { whileBusy } from '../jobs/job-store.ts';

/** Null for a result whose runs failed or were cancelled. */
export type ResamplesByResult = ReadonlyMap<string, readonly Image[] | null>;

/** The resamples of the results on show. */
export const useResamples = create<{ byResult: ResamplesByResult }>(() => ({ byResult: new Map() }));

export const resampleKey = (study: number, { result }: Source): string => `${study}/${result?.number}`;

interface Wanted {
  key: string;
  study: number;
  source: Source;
}

let wanted: readonly Wanted[] = [];
let isFetching = false;

const isWanted = (key: string): boolean => wanted.some((each) => each.key === key);

async function fetchResamples({ key, study, source: { result, grid } }: Wanted): Promise<Image[] | null> {
  const images: Image[] = [];
  for (let nth = 0; nth < RESAMPLE_COUNT && result && isWanted(key); nth++) {
    images.push(
      withData(
        grid,
        new Float32Array(await bytes(api.jobs.resamples.$post({ json: { study, result: result.number, nth } }))),
      ),
    );
  }
  return images.length === RESAMPLE_COUNT ? images : null;
}

async function fetchMissing(): Promise<void> {
  const nextMissing = (): Wanted | undefined => wanted.find(({ key }) => !useResamples.getState().byResult.has(key));
  isFetching = true;
  for (let next = nextMissing(); next; next = nextMissing()) {
    const { key } = next;
    const images = await fetchResamples(next).catch(() => null);
    if (isWanted(key)) useResamples.setState(({ byResult }) => ({ byResult: new Map(byResult).set(key, images) }));
  }
  isFetching = false;
}

/** Works in the background on the resamples of these sources, and forgets all others. */
export function wantResamples(study: number, sources: readonly Source[]): void {
  wanted = sources.filter(takesResamples).map((source) => ({ key: resampleKey(study, source), study, source }));
  const { byResult } = useResamples.getState();
  if (![...byResult.keys()].every(isWanted))
    useResamples.setState({ byResult: new Map([...byResult].filter(([key]) => isWanted(key))) });
  if (!isFetching && wanted.some(({ key }) => !byResult.has(key))) void whileBusy(fetchMissing());
}

export const isResampling = (): boolean => isFetching;
