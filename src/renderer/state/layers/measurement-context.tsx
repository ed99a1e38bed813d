import { createContext, useContext, useEffect, useMemo, type ReactElement, type ReactNode } from 'react';
import { ironContextOf } from '../../../core/analysis/iron.ts';
import { messageOf } from '../../../core/errors.ts';
import type { Quantification } from '../../../core/measure/iron/quantification.ts';
import { quantify } from '../../../core/measure/iron/quantify.ts';
import type { MeasuredImage } from '../../../core/measure/measured-image.ts';
import { numberVials } from '../../../core/measure/vials/numbering.ts';
import { measureLine, type VialTable } from '../../../core/measure/vials/vial-table.ts';
import { sameLattice } from '../../../core/study/geometry.ts';
import { activeLineOf, isProfileLine, isRegion, type ProfileLine } from '../../../core/study/review.ts';
import { tell } from '../../controls/messages.ts';
import { useIron } from '../jobs/iron-store.ts';
import { shown, useShown, useShownList, useStudyStore } from '../study/study-store.ts';
import { useViewer } from '../viewer-store.ts';
import { usePreference } from '../workspace.ts';
import { useLayerList } from './layer-context.tsx';
import { resampleKey, useResamples, wantResamples, type ResamplesByResult } from './resamples.ts';
import type { Layer } from './use-layers.ts';
import { timed, usePaced } from './use-paced.ts';

const VialContext = createContext<VialTable | null>(null);
const QuantificationContext = createContext<Quantification | null>(null);

/** The layers that can be measured side by side. There are none until the reconstruction has come. */
export function measuredImages(
  layers: readonly Layer[],
  resampled: ResamplesByResult = useResamples.getState().byResult,
): MeasuredImage[] {
  const scan = layers[0].image;
  const study = useStudyStore.getState().study?.id ?? NaN;
  return layers.flatMap(({ image, isPreview, source }) => {
    const { key, label, series, isResidual, result } = source;
    if (!scan || !image || isResidual || !sameLattice(image, scan)) return [];
    const stored = !isPreview && { result, resamples: resampled.get(resampleKey(study, source)) ?? undefined };
    return { key, label, series, image, ...stored };
  });
}

const NO_RESAMPLES: ResamplesByResult = new Map();

/** The images to measure. Their resamples wait for the end of a drag or a run, which measuring them would slow. */
export function useMeasuredImages(): MeasuredImage[] {
  const layers = useLayerList();
  const isMoving = useViewer(({ isDragging }) => isDragging) || layers.some(({ isPreview }) => isPreview);
  const resampled = useResamples(({ byResult }) => (isMoving ? NO_RESAMPLES : byResult));
  return useMemo(() => measuredImages(layers, resampled), [layers, resampled]);
}

/** Without the estimates of runs that have not settled. */
function storedImages(layers: readonly Layer[]): MeasuredImage[] {
  return measuredImages(layers.filter(({ isPreview }) => !isPreview));
}

/** A fault in one measurement must not take the window, and with it the way to delete the annotation. */
function orNothing<T>(measure: () => T): T | null {
  try {
    return timed(measure);
  } catch (error) {
    setTimeout(() => tell('error', `That could not be measured (${messageOf(error)}). Move the annotation, or undo.`));
    return null;
  }
}

/** Works the numbers out from the annotations, once for all the panes, plots and tables that show them. */
export function MeasurementProvider({ children }: { children: ReactNode }): ReactElement {
  const layers = useLayerList();
  const line = usePaced(useShown(({ review, view }) => activeLineOf(review, view.lineId)));
  const regions = usePaced(useShownList(({ review }) => review.annotations.filter(isRegion)));
  const measurement = useShown(({ review }) => review.measurement);
  const isReady = layers[0].image !== null;
  const images = useMeasuredImages();
  const earlier = useShownList(({ review, view }) => {
    const lines = review.annotations.filter(isProfileLine);
    return lines.slice(0, Math.max(0, lines.indexOf(activeLineOf(review, view.lineId) as ProfileLine)));
  });
  // The lines before the active one are measured only for their vials' numbers, and so not while it is dragged.
  const earlierTables = useMemo(
    () =>
      isReady
        ? (orNothing(() =>
            earlier.map((each) =>
              measureLine(measuredImages(layers, NO_RESAMPLES), each, { ...measurement, fit: 'none' }),
            ),
          ) ?? [])
        : [],
    [layers, isReady, earlier, measurement],
  );
  const table = useMemo(
    () =>
      line && isReady
        ? orNothing(
            () =>
              numberVials([...earlierTables, measureLine(images, line, measurement)], images[0].image)[
                earlierTables.length
              ],
          )
        : null,
    [images, isReady, line, earlierTables, measurement],
  );
  const study = useShown((_, { id }) => id);
  const resamples = usePreference('resamples') !== false && line !== null;
  useEffect(
    () => wantResamples(study, resamples ? layers.map(({ source }) => source) : []),
    [study, layers, resamples],
  );
  useEffect(() => () => wantResamples(NaN, []), []);
  const iron = useIron((state) => state.iron);
  const fromStudy = useShownList((scan, open) => [open.calibration, open.tracer, scan.tracer]);
  const quantification = useMemo(() => {
    const context = ironContextOf(iron, shown().study, shown().scan);
    return isReady
      ? orNothing(() => quantify(storedImages(layers), { annotations: regions, measurement }, context))
      : null;
    // eslint-disable-next-line react-hooks/exhaustive-deps -- `fromStudy` and the layers cover all that is read of the study
  }, [layers, isReady, regions, measurement, iron, fromStudy]);
  return (
    <VialContext value={table}>
      <QuantificationContext value={quantification}>{children}</QuantificationContext>
    </VialContext>
  );
}

export function useVialTable(): VialTable | null {
  return useContext(VialContext);
}

export function useQuantification(): Quantification | null {
  return useContext(QuantificationContext);
}
