import { IDENTITY, invert, transformPoint } from '../../../core/image/affine.ts';
import { CELL_TRACKING_MICE, type Ellipsoid, GRAFT, LIVER, STANDARDS } from '../../../core/scanner/phantoms/mouse.ts';
import { putAnnotation } from '../../../core/edits/marks.ts';
import { layOver } from '../../../core/edits/overlays.ts';
import { withAnalysis } from '../../../core/edits/scans.ts';
import { methodRef, THE_SCAN } from '../../../core/study/image-ref.ts';
import { newId, type RegionRecord, type ScanRecord, type Study } from '../../../core/study/records.ts';
import { type Region, sourceAt } from '../../../core/study/annotations.ts';
import { ROUND_VESSEL } from '../../../core/scanner/phantoms/phantoms.ts';
import type { Parameters } from '../../../core/parameters.ts';
import { EXAMPLES, STUDY_EXAMPLES, type StudyExampleId } from '../../../core/scanner/examples.ts';
import { gridOfScan, isAnalysed } from '../../../core/study/scans.ts';
import type { StoredScan } from '../../../main/services/import.ts';
import { api, json } from '../../api/client.ts';
import { tell } from '../../controls/messages.ts';
import { refreshLibrary } from '../../state/study/library.ts';
import { openStudy } from '../../state/study/open-study.ts';
import { edit, editAnalysis } from '../../state/study/editing.ts';
import { NO_HISTORY, setView, shown, useStudyStore } from '../../state/study/study-store.ts';
import { newVessel, selectAnnotation } from '../../state/view/annotation-edits.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { setPreferences } from '../../state/workspace.ts';
import { chooseAnatomy } from '../overlay/overlay-edits.ts';
import { placeVialLines } from '../profile/vial-lines.ts';

export const ALL_EXAMPLES = { ...EXAMPLES, ...STUDY_EXAMPLES };
export type ExampleId = keyof typeof ALL_EXAMPLES;

export interface Simulation {
  name: string;
  parameters: Parameters;
  phantom: { scan: string; frame: number } | null;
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

const POCS = methodRef('pocs');

function layOverCt(): void {
  chooseAnatomy(shown().study.scans.find(({ role }) => role === 'anatomy')?.id ?? null);
}

function showMouse(): void {
  layOverCt();
  editAnalysis({ images: [POCS] });
  setView({ layout: 'planes', panes: [THE_SCAN, POCS], crosshair: [10, 37, 17] });
  setPreferences({ sideTab: 'overlay' });
}

function sourceOn(
  scan: ScanRecord,
  { id, name }: RegionRecord,
  { centre }: Ellipsoid,
  knownIronUg: number | null = null,
): Region {
  const [, row, column] = transformPoint(invert(scan.origin.grid.affineLps ?? IDENTITY), centre).map(Math.round);
  return sourceAt(id, name, [row, column], knownIronUg);
}

const namedRegion = (name: string): RegionRecord => ({ id: newId(), name, isNamedByUser: true, ironPgPerCell: null });

/** Marks the graft and the liver in each scan of each mouse, and each standard. The mice are alike, so they share one CT. */
function markCellTracking(given: Study): Study {
  const graft = namedRegion('Graft');
  const liver = namedRegion('Liver');
  const standards = STANDARDS.map(({ ironUg }) => namedRegion(`${ironUg} µg`));
  const ct = given.scans.find(({ role }) => role === 'anatomy');
  const groups = [...new Set(CELL_TRACKING_MICE.map(({ group }) => group))].map((name) => ({ id: newId(), name }));
  const subjects = given.subjects.map((subject) => {
    const mouse = CELL_TRACKING_MICE.find(({ name }) => name === subject.name);
    return { ...subject, groupId: groups.find(({ name }) => name === mouse?.group)?.id ?? null };
  });
  let study: Study = { ...given, ironPgPerCell: 20, groups, subjects, regions: [graft, liver, ...standards] };
  for (const scan of given.scans.filter(isAnalysed)) {
    const isMouse = subjects.some(({ id, groupId }) => id === scan.subjectId && groupId !== null);
    const sources = isMouse
      ? [sourceOn(scan, graft, GRAFT), sourceOn(scan, liver, LIVER[0])]
      : STANDARDS.map(({ ball, ironUg }, nth) => sourceOn(scan, standards[nth], ball, ironUg));
    for (const source of sources) study = putAnnotation(study, scan.id, source);
    study = withAnalysis(layOver(study, scan.id, isMouse && ct ? ct.id : null), scan.id, { images: [POCS] });
  }
  return study;
}

function showCellTracking(): void {
  edit(markCellTracking);
  for (const scan of shown().study.scans.filter(isAnalysed))
    setView({ panes: [THE_SCAN, POCS], colourMap: 'hot' }, scan);
  setPreferences({ sideTab: 'iron', ironView: 'trend' });
  useViewer.setState({ tool: 'select' });
}

/** Marks the vessel's two ends, as a user would. */
function markVessel(): void {
  const { shape } = gridOfScan(shown().scan);
  const { course } = ROUND_VESSEL;
  const ends = [course[0], course[course.length - 1]].map((end) =>
    shape.map((length, axis) => Math.round((0.5 + end[axis]) * (length - 1))),
  );
  const vessel = newVessel(ends);
  edit((study, { id }) => putAnnotation(study, id, vessel));
  selectAnnotation(vessel);
  useViewer.setState({ tool: 'select' });
}

const SET_UP: Record<ExampleId, () => unknown> = {
  vials: placeVialLines,
  vessel: markVessel,
  mouse: showMouse,
  cells: showCellTracking,
};

const isStudyExample = (id: ExampleId): id is StudyExampleId => id in STUDY_EXAMPLES;

export async function openExample(id: ExampleId): Promise<void> {
  const isNew = isStudyExample(id)
    ? await openSimulated(await json(api.imports.examples.$post({ json: { id } })))
    : await simulateStudy({ name: EXAMPLES[id].name, parameters: EXAMPLES[id].parameters, phantom: null });
  if (!isNew) return;
  await SET_UP[id]();
  // Setting an example up is not the user's work, so there is nothing to undo.
  useStudyStore.setState(NO_HISTORY);
}
