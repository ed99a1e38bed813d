import { create } from 'zustand';
import { NO_IRON } from '../../../core/analysis/iron.ts';
import { NO_OBJECTS } from '../../../core/analysis/object-inputs.ts';
import type { SlowFindings } from '../../../core/analysis/scan-input.ts';
import type { Image } from '../../../core/image/image.ts';
import type { Raster } from '../../../core/image/resample.ts';

export type Loaded = { image: Image } | { failure: string };

export interface Cache {
  /** Images by their `pixelKey`. */
  loaded: ReadonlyMap<string, Loaded>;
  /** The resamples of the measured results, by the same keys. They are null for a result whose runs failed or were cancelled. */
  resamples: ReadonlyMap<string, readonly Raster[] | null>;
  /** What the slow part of the analysis last found. */
  findings: SlowFindings;
  /** Whether newer findings are on their way, and why there are none if that has failed. */
  isAnalysing: boolean;
  analysisFailure: string | null;
}

export const NO_FINDINGS: SlowFindings = { iron: NO_IRON, judgements: {}, objects: NO_OBJECTS };

/** All that the workstation has sent of the open study, besides its records. */
export const useCache = create<Cache>(() => ({
  loaded: new Map(),
  resamples: new Map(),
  findings: NO_FINDINGS,
  isAnalysing: false,
  analysisFailure: null,
}));
