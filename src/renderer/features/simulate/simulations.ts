import { FIRST_PLANE } from '../../../core/image/planes.ts';
import type { Line } from '../../../core/measure/profile/line.ts';
import type { Parameters } from '../../../core/parameters.ts';
import { EXAMPLES } from '../../../core/scanner/examples.ts';
import { gridOfScan } from '../../../core/study/sources.ts';
import { api, json } from '../../api/client.ts';
import { tell } from '../../controls/messages.ts';
import { refreshLibrary } from '../../state/study/library-store.ts';
import { openStudy } from '../../state/study/open-study.ts';
import { shown } from '../../state/study/study-store.ts';
import { jumpTo, setMeasurement } from '../../state/view/annotation-edits.ts';
import { setPreferences } from '../../state/workspace.ts';
import { addLines, placeVialLines } from '../profile/vial-lines.ts';

export type ExampleId = keyof typeof EXAMPLES;

export interface Simulation {
  name: string;
  parameters: Parameters;
  phantom: { study: number; scan: number; frame: number } | null;
}

/** Simulates a scan and opens its study. Says whether that is new and on show. */
export async function simulateStudy(simulation: Simulation): Promise<boolean> {
  const { study, scan, status } = await json(api.imports.simulations.$post({ json: simulation }));
  const [isOpen] = await Promise.all([openStudy(study, scan), refreshLibrary()]);
  if (status === 'duplicate')
    tell('note', 'These settings give a scan that is in the library already. This is its study.');
  return isOpen && status === 'imported';
}

/** The example's vessel runs down the image, and is narrowest in the middle. */
function placeStenosisLines(): void {
  const [rows, columns] = gridOfScan(shown().scan).shape.map((length) => length - 1);
  const across = (name: string, share: number): Line & { name: string } => ({
    name,
    from: [Math.round(share * rows), 0.25 * columns],
    to: [Math.round(share * rows), 0.75 * columns],
  });
  const [reference, narrow] = addLines(FIRST_PLANE, [across('Reference', 0.63), across('Narrowest', 0.5)]);
  setMeasurement({ stenosis: { referenceId: reference.id, narrowId: narrow.id } });
  jumpTo(narrow);
  setPreferences({ sideTab: 'vials', widthView: 'stenosis' });
}

const MEASURE: Record<ExampleId, () => unknown> = { vials: placeVialLines, stenosis: placeStenosisLines };

export async function openExample(id: ExampleId): Promise<void> {
  const { name, parameters } = EXAMPLES[id];
  if (await simulateStudy({ name, parameters, phantom: null })) await MEASURE[id]();
}
