import { createContext, type ReactElement, type ReactNode, useContext, useMemo } from 'react';
import { messageOf } from '../../../core/errors.ts';
import type { Quantification } from '../../../core/measure/iron/quantification.ts';
import { quantify } from '../../../core/measure/iron/quantify.ts';
import type { MeasuredImage } from '../../../core/measure/measured-image.ts';
import { measureLine, type VialTable } from '../../../core/measure/vials/vial-table.ts';
import { sameLattice } from '../../../core/study/geometry.ts';
import { activeLineOf, isRegion } from '../../../core/study/review.ts';
import { tell } from '../../controls/messages.ts';
import { useShown, useShownList } from '../study/study-store.ts';
import { useLayerList } from './layer-context.tsx';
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
