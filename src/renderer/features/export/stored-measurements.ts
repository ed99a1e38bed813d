import { measureLines } from '../../../core/analysis/measure.ts';
import type { VialTable } from '../../../core/measure/vials/vial-table.ts';
import { tell } from '../../controls/messages.ts';
import { shownLayers } from '../../state/layers/layer-context.tsx';
import { measuredImages } from '../../state/layers/measurement-context.tsx';
import { isResampling } from '../../state/layers/resamples.ts';
import { isUnsettled } from '../../state/layers/use-layers.ts';
import { useIron } from '../../state/jobs/iron-store.ts';
import { shown } from '../../state/study/study-store.ts';

/** A file never holds numbers from an estimate that is still changing, nor lacks an image that is on its way. */
export function requireSettled(): void {
  const busy = shownLayers().layers.find(isUnsettled);
  if (busy) throw new Error(`${busy.source.label} is still running. Wait for it or cancel it, then save again.`);
  if (useIron.getState().isMeasuring)
    throw new Error('The iron is still being measured. Wait for it, then save again.');
}

/** The vials of every profile line of the scan on show. */
export function allVialTables(): readonly VialTable[] {
  if (isResampling())
    tell(
      'note',
      'Some uncertainties are still being worked out, and are blank in this file. Save again once they show.',
    );
  return measureLines(measuredImages(shownLayers().layers), shown().scan.review);
}
