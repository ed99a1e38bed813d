import { createContext, useContext, useMemo, type ReactElement, type ReactNode } from 'react';
import { messageOf } from '../../core/errors.ts';
import type { MeasuredImage } from '../../core/measure/measured-image.ts';
import { quantify, type Quantification } from '../../core/measure/quantify.ts';
import { measureLine, type VialTable } from '../../core/measure/vial-table.ts';
import { sameLattice } from '../../core/study/geometry.ts';
import { isRegion } from '../../core/study/review.ts';
import { activeLineOf } from '../annotations/annotation-edits.ts';
import { tell } from '../app/messages.ts';
import { useLayerList } from './layer-context.tsx';
import { useShown, useShownList } from './study-store.ts';
import type { Layer } from './use-layers.ts';
import { timed, usePaced } from './use-paced.ts';

const VialContext = createContext<VialTable | null>(null);
const QuantificationContext = createContext<Quantification | null>(null);

/** The layers that can be measured side by side. There are none until the reconstruction has come. */
export function measuredImages(layers: readonly Layer[]): MeasuredImage[] {
  const scan = layers[0].image;
  return layers.flatMap(({ image, isPreview, source: { key, label, series, isResidual, result } }) =>
    scan && image && !isResidual && sameLattice(image, scan)
      ? { key, label, series, image, result: isPreview ? null : result }
      : [],
  );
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
  const table = useMemo(
    () => (line && isReady ? orNothing(() => measureLine(measuredImages(layers), line, measurement)) : null),
    [layers, isReady, line, measurement],
  );
  const quantification = useMemo(
    () => (isReady ? orNothing(() => quantify(storedImages(layers), { annotations: regions, measurement })) : null),
    [layers, isReady, regions, measurement],
  );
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
