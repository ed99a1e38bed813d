import { createContext, type ReactElement, type ReactNode, useContext, useEffect, useMemo, useRef } from 'react';
import {
  type EarlierMeasurement,
  type Measurements,
  measureScan,
  NO_MEASUREMENTS,
} from '../../../core/analysis/measure.ts';
import { type ImageProvider, type ScanInput, scanInputOf } from '../../../core/analysis/scan-input.ts';
import { messageOf } from '../../../core/errors.ts';
import type { Quantification } from '../../../core/measure/iron/quantification.ts';
import type { VialTable } from '../../../core/measure/vials/vial-table.ts';
import { activeLineOf, isProfileLine } from '../../../core/study/annotations.ts';
import type { Study } from '../../../core/study/records.ts';
import { tell } from '../../controls/messages.ts';
import { useStable } from '../../controls/use-stable.ts';
import { type Cache, useCache } from '../study/cache-store.ts';
import { pixelKey } from '../study/pixels.ts';
import { useShown } from '../study/study-store.ts';
import { useViewer } from '../viewer-store.ts';
import { usePreference } from '../workspace.ts';
import { wantResamples } from './resamples.ts';
import { type Layer, useMeasuredLayers } from './use-layers.ts';
import { usePaced } from './use-paced.ts';

/** The scan on show, as the analysis's per-scan step has measured it. */
export interface Measured extends Measurements {
  readonly input: ScanInput;
}

const MeasuredContext = createContext<Measured | null>(null);

/** The window's form of the analysis's provider of images. */
export function windowImages(
  study: Study,
  { loaded, resamples }: Pick<Cache, 'loaded' | 'resamples'>,
  layers: readonly Layer[] = [],
): ImageProvider {
  return {
    read(address) {
      const entry = loaded.get(pixelKey(study, address));
      return entry && 'image' in entry ? entry.image : null;
    },
    resamplesOf: ({ address }) => (address && resamples.get(pixelKey(study, address))) ?? undefined,
    estimateOf: ({ key }) =>
      layers.find(({ content, isPreview }) => isPreview && content.key === key)?.image ?? undefined,
  };
}

/** A fault in one measurement must not take the window, and with it the way to delete the annotation. */
function measureOrTell(input: ScanInput, earlier: EarlierMeasurement | undefined): Measurements {
  try {
    return measureScan(input, earlier);
  } catch (error) {
    setTimeout(() => tell('error', `That could not be measured (${messageOf(error)}). Move the annotation, or undo.`));
    return NO_MEASUREMENTS;
  }
}

const NO_RESAMPLES: Cache['resamples'] = new Map();

/** Has the resamples of the measured results worked out, while there is a line to measure them on. */
function useWantedResamples(layers: readonly Layer[]): void {
  const study = useShown((_, { id }) => id);
  const hasLine = useShown(({ marks }) => marks.some(isProfileLine));
  const isWanted = usePreference('resamples') !== false && hasLine;
  useEffect(() => wantResamples(study, isWanted ? layers : []), [study, layers, isWanted]);
  useEffect(() => () => wantResamples(study, []), [study]);
}

/** Measures the scan on show, once for all the panes, plots and tables that show its numbers. */
export function MeasurementProvider({ children }: { children: ReactNode }): ReactElement {
  const costMs = useRef(0);
  const earlier = useRef<EarlierMeasurement>(undefined);
  const { study, scan } = usePaced(
    useShown((open, whole) => ({ study: whole, scan: open })),
    costMs,
  );
  const layers = useMeasuredLayers();
  useWantedResamples(layers);
  // Measuring the resamples would slow a drag or a run, so they wait for its end.
  const isMoving = useViewer(({ isDragging }) => isDragging) || layers.some(({ isPreview }) => isPreview);
  const resamples = useCache((cache) => (isMoving ? NO_RESAMPLES : cache.resamples));
  const loaded = useCache((cache) => cache.loaded);
  const findings = useCache((cache) => cache.findings);
  const input = useStable(scanInputOf(study, scan, windowImages(study, { loaded, resamples }, layers), findings));
  const measured = useMemo(() => {
    const start = performance.now();
    const measurements = measureOrTell(input, earlier.current);
    costMs.current = performance.now() - start;
    earlier.current = measurements === NO_MEASUREMENTS ? undefined : { input, measurements };
    return { ...measurements, input };
  }, [input]);
  return <MeasuredContext value={measured}>{children}</MeasuredContext>;
}

export function useMeasured(): Measured {
  const measured = useContext(MeasuredContext);
  if (!measured) throw new TypeError('There is no scan on show.');
  return measured;
}

/** The table of the line that the plot follows. */
export function useVialTable(): VialTable | null {
  const lineId = useShown(({ marks }, _, view) => activeLineOf(marks, view.lineId)?.id);
  return useMeasured().lines.find(({ line }) => line.id === lineId) ?? null;
}

export function useQuantification(): Quantification | null {
  return useMeasured().quantification;
}

/** What follows the title of a table, so that a time series says which of its frames the table is of. */
export function useMeasuredFrameText(): string {
  return useShown(({ origin, analysis }) => (origin.frames > 1 ? `, frame ${analysis.frame}` : ''));
}
