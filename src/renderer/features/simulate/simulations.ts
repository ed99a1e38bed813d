import { IDENTITY, invert, transformPoint } from '../../../core/image/affine.ts';
import { type Ellipsoid, GRAFT, LIVER, STANDARDS } from '../../../core/scanner/phantoms/mouse.ts';
import { newOverlay } from '../../../core/study/overlay.ts';
import type { ScanRecord } from '../../../core/study/records.ts';
import type { SourceRegion } from '../../../core/study/review.ts';
import { FIRST_PLANE } from '../../../core/image/planes.ts';
import type { Line } from '../../../core/measure/profile/line.ts';
import type { Parameters } from '../../../core/parameters.ts';
import { EXAMPLES, STUDY_EXAMPLES, type StudyExampleId } from '../../../core/scanner/examples.ts';
import { gridOfScan } from '../../../core/study/sources.ts';
import type { StoredScan } from '../../../main/services/import.ts';
import { api, json } from '../../api/client.ts';
import { tell } from '../../controls/messages.ts';
import { refreshLibrary } from '../../state/study/library-store.ts';
import { openStudy } from '../../state/study/open-study.ts';
import { editScan, setView, shown } from '../../state/study/study-store.ts';
import { jumpTo, setMeasurement } from '../../state/view/annotation-edits.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { setPreferences } from '../../state/workspace.ts';
import { chooseAnatomy } from '../overlay/overlay-edits.ts';
import { addLines, placeVialLines } from '../profile/vial-lines.ts';

export const ALL_EXAMPLES = { ...EXAMPLES, ...STUDY_EXAMPLES };
export type ExampleId = keyof typeof ALL_EXAMPLES;

export interface Simulation {
  name: string;
  parameters: Parameters;
  phantom: { study: number; scan: number; frame: number } | null;
}

/** Says whether the study is new and on show. */
async function openSimulated({ study, scan, status }: StoredScan): Promise<boolean> {
  const [isOpen] = await Promise.all([openStudy(study, scan), refreshLibrary()]);
  if (status === 'duplicate')
    tell('note', 'These settings give a scan that is in the library already. This is its study.');
  return isOpen && status === 'imported';
}

/** Simulates a scan and opens its study. */
export async function simulateStudy(simulation: Simulation): Promise<boolean> {
  return openSimulated(await json(api.imports.simulations.$post({ json: simulation })));
}

function layOverCt(): void {
  chooseAnatomy(shown().study.scans.find(({ role }) => role === 'anatomy')?.number ?? null);
}

function showMouse(): void {
  layOverCt();
  setView({ layout: 'planes', panes: ['reconstruction', 'pocs'], crosshair: [10, 37, 17] });
  setPreferences({ sideTab: 'overlay' });
}

function sourceAt(
  scan: ScanRecord,
  name: string,
  { centre }: Ellipsoid,
  knownIronUg: number | null = null,
): SourceRegion {
  const [, row, column] = transformPoint(invert(scan.origin.grid.affineLps ?? IDENTITY), centre).map(Math.round);
  return {
    kind: 'source',
    id: name,
    name,
    plane: FIRST_PLANE,
    at: [row, column],
    role: knownIronUg ? 'standard' : 'sample',
    knownIronUg,
  };
}

function showCellTracking(): void {
  const { scans } = shown().study;
  const ct = scans.find(({ role }) => role === 'anatomy');
  for (const scan of scans.filter((each) => each !== ct)) {
    const isMouse = scan.subject === null;
    const annotations = isMouse
      ? [sourceAt(scan, 'Graft', GRAFT), sourceAt(scan, 'Liver', LIVER[0])]
      : STANDARDS.map(({ ball, ironUg }) => sourceAt(scan, `${ironUg} µg`, ball, ironUg));
    const measurement = { ...scan.review.measurement, ironPgPerCell: 20 };
    const review = {
      annotations,
      measurement,
      overlay: isMouse && ct ? newOverlay(ct.number) : null,
    };
    editScan({ review, view: { ...scan.view, panes: ['reconstruction', 'pocs'], colourMap: 'hot' } }, scan.number);
  }
  setPreferences({ sideTab: 'iron', ironView: 'trend' });
  useViewer.setState({ tool: 'select' });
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

const SET_UP: Record<ExampleId, () => unknown> = {
  vials: placeVialLines,
  stenosis: placeStenosisLines,
  mouse: showMouse,
  cells: showCellTracking,
};

const isStudyExample = (id: ExampleId): id is StudyExampleId => id in STUDY_EXAMPLES;

export async function openExample(id: ExampleId): Promise<void> {
  const isNew = isStudyExample(id)
    ? await openSimulated(await json(api.imports.examples.$post({ json: { id } })))
    : await simulateStudy({ name: EXAMPLES[id].name, parameters: EXAMPLES[id].parameters, phantom: null });
  if (isNew) await SET_UP[id]();
}
