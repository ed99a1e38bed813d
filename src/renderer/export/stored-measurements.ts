import { measureLine, type VialTable } from '../../core/measure/vial-table.ts';
import { isProfileLine } from '../../core/study/review.ts';
import { shownLayers } from '../study/layer-context.tsx';
import { measuredImages } from '../study/measurement-context.tsx';
import { shown } from '../study/study-store.ts';

/** A file never holds numbers from an estimate that is still changing, nor lacks an image that is on its way. */
export function requireSettled(): void {
  const { layers } = shownLayers();
  const busy = layers.find(
    ({ isPreview, image, source, failure }) => isPreview || (source.address && !image && !failure),
  );
  if (busy) throw new Error(`${busy.source.label} is still running. Wait for it or cancel it, then save again.`);
}

/** The vials of every profile line of the scan on show. */
export function allVialTables(): VialTable[] {
  const { annotations, measurement } = shown().scan.review;
  const images = measuredImages(shownLayers().layers);
  return annotations.filter(isProfileLine).map((line) => measureLine(images, line, measurement));
}
