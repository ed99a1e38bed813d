import { measureLines } from '../../../core/analysis/measure.ts';
import { cautionLabels } from '../../../core/measure/measured-image.ts';
import { WIDTH_WARNINGS } from '../../../core/measure/vials/flags.ts';
import { widthWarnings } from '../../../core/measure/vials/vial-text.ts';
import { shownLayers } from '../../state/layers/layer-context.tsx';
import { measuredImages } from '../../state/layers/measurement-context.tsx';
import { shown } from '../../state/study/study-store.ts';
import { activePanePng } from '../stage/pane-picture.ts';
import { nameFor, saveFile } from './save-file.ts';

/** Saves the active pane as it looks. Its title carries what must not be lost with the window around it. */
export async function savePane(): Promise<void> {
  const { view, origin } = shown().scan;
  const { active, layers } = shownLayers();
  const before = view.layout === 'wipe' ? layers.filter(({ source }) => source.key === view.wipe.before) : [];
  const inScan = widthWarnings(measureLines(measuredImages(layers).slice(0, 1), shown().scan.review), 0).map(
    ({ kind }) => `⚠ ${WIDTH_WARNINGS[kind].label}`,
  );
  const titles = [...before, active].map(({ source, isPreview }) => {
    const marks = [...(isPreview ? ['unfinished'] : []), ...cautionLabels(source.result), ...inScan];
    return source.label + (marks.length > 0 ? ` (${marks.join(', ')})` : '');
  });
  const title = titles.join(' | ') + (origin.details.simulated ? ' · simulated' : '');
  await saveFile(nameFor(active.source.label, 'png'), await activePanePng(title));
}
