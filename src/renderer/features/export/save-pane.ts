import { measureScan } from '../../../core/analysis/measure.ts';
import { cautionLabels } from '../../../core/measure/measured-image.ts';
import { WIDTH_WARNINGS } from '../../../core/measure/vials/flags.ts';
import { widthWarnings } from '../../../core/measure/vials/vial-text.ts';
import { layerFor, shownLayers } from '../../state/layers/use-layers.ts';
import { shown } from '../../state/study/study-store.ts';
import { activePanePng } from '../stage/pane-picture.ts';
import { nameFor, saveFile } from './save-file.ts';
import { storedInput } from './stored-measurements.ts';

/** Saves the active pane as it looks. Its title carries what must not be lost with the window around it. */
export async function savePane(): Promise<void> {
  const { scan, view } = shown();
  const { active, layers } = shownLayers();
  const before = view.layout === 'wipe' ? [layerFor(layers, view.wipe.before)] : [];
  const input = storedInput();
  const measured = view.frame === scan.analysis.frame ? input.images : [];
  const { lines } = measureScan({ ...input, images: measured.slice(0, 1), iron: null });
  const inScan = widthWarnings(lines, 0).map(({ kind }) => `⚠ ${WIDTH_WARNINGS[kind].label}`);
  const titles = [...before, active].map(({ content, isPreview }) => {
    const cautions = cautionLabels(measured.find(({ key }) => key === content.key) ?? content);
    const remarks = [...(isPreview ? ['unfinished'] : []), ...cautions, ...inScan];
    return content.label + (remarks.length > 0 ? ` (${remarks.join(', ')})` : '');
  });
  const title = titles.join(' | ') + (scan.origin.details.simulated ? ' · simulated' : '');
  await saveFile(nameFor(active.content.label, 'png', view.frame), await activePanePng(title));
}
