import { measureScan } from '../../../core/analysis/measure.ts';
import { type ScanInput, scanInputOf } from '../../../core/analysis/scan-input.ts';
import type { VialTable } from '../../../core/measure/vials/vial-table.ts';
import { tell } from '../../controls/messages.ts';
import { jobFor, useJobs } from '../../state/jobs/job-store.ts';
import { windowImages } from '../../state/layers/measurement-context.tsx';
import { isResampling } from '../../state/layers/resamples.ts';
import { isUnsettled, type Layer, measuredLayers } from '../../state/layers/use-layers.ts';
import { useCache } from '../../state/study/cache-store.ts';
import { shown } from '../../state/study/study-store.ts';

/** A file never holds numbers from an estimate that is still changing, nor lacks an image that is on its way. */
export function requireSettled(layers: readonly Layer[] = measuredLayers()): void {
  const busy = layers.find((layer) => isUnsettled(layer) || jobFor(useJobs.getState().jobs, layer.runKey ?? ''));
  if (busy) throw new Error(`${busy.content.label} is still running. Wait for it or cancel it, then save again.`);
  if (useCache.getState().isAnalysing)
    throw new Error('The study is still being measured. Wait for it, then save again.');
}

/** What the scan on show is measured from, without the estimates of any run. */
export function storedInput(): ScanInput {
  const { study, scan } = shown();
  const cache = useCache.getState();
  return scanInputOf(study, scan, windowImages(study, cache), cache.findings);
}

/** The vials of every profile line of the scan on show. */
export function allVialTables(): readonly VialTable[] {
  if (isResampling())
    tell(
      'note',
      'Some uncertainties are still being worked out, and are blank in this file. Save again once they show.',
    );
  return measureScan({ ...storedInput(), iron: null }).lines;
}
