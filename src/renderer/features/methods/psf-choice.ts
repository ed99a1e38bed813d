import { useEffect, useState } from 'react';
import { type MethodId, METHODS } from '../../../core/methods/table.ts';
import { onPixelsOf, type SourcePsf } from '../../../core/study/calibration.ts';
import { transposeGeometry } from '../../../core/study/geometry.ts';
import type { PointSourceSummary } from '../../../core/study/records.ts';
import { findScan, gridOfScan } from '../../../core/study/scans.ts';
import { api, at, json } from '../../api/client.ts';
import { flushEdits } from '../../api/saving.ts';
import { attempt } from '../../controls/messages.ts';
import { requestRun } from '../../state/jobs/run-methods.ts';
import { type Cache, useCache } from '../../state/study/cache-store.ts';
import { editSettings, endGesture } from '../../state/study/editing.ts';
import { refreshStudy } from '../../state/study/open-study.ts';
import { setStudyView, shown, useShown } from '../../state/study/study-store.ts';
import { chooseAndImport } from '../import/import-store.ts';

/** All that one choice changes is one step of the history. */
const CHOOSING = 'PSF';

export function chooseMeasured(id: string, gesture: string | null = null): void {
  const { study, scan } = shown();
  const measured = findScan(study, id);
  if (!measured || measured === scan)
    throw new Error('A scan cannot be its own PSF. Choose an image of a point source.');
  // The scanner wrote both in one layout, so a PSF is transposed with its scan.
  const geometry =
    scan.geometry.transposed && !measured.geometry.transposed
      ? transposeGeometry(measured.geometry, measured.origin.grid)
      : measured.geometry;
  editSettings({ otherPsf: { kind: 'measured', scan: id, geometry } }, gesture);
  // An import makes its scan the study's active one.
  setStudyView({ activeScan: scan.id });
}

function standardsPsfOf({ findings }: Cache, calibrationId: string): SourcePsf | null {
  return findings.iron.calibrations[calibrationId]?.record?.psf ?? null;
}

/** The scan keeps its own copy, as it does of Auto's fit, so that a later change to the standards outdates no result. */
function chooseStandardsPsf(): void {
  const psf = standardsPsfOf(useCache.getState(), shown().scan.analysis.calibrationId);
  const grid = gridOfScan(shown().scan);
  if (psf?.model.scalePx.length !== grid.shape.length)
    throw new Error(`The standards show no ${grid.shape.length}-D PSF. Mark standards that were scanned in this mode.`);
  editSettings({ otherPsf: { kind: 'fitted', model: onPixelsOf(grid, psf) } }, CHOOSING);
}

function setUsesPsf(method: MethodId, usePsf: boolean): void {
  editSettings({ parameters: { ...shown().scan.settings.parameters, [method]: { usePsf } } }, CHOOSING);
  requestRun(method);
}

/** A point source of another study is first copied into this one. It gives null if the user has moved on meanwhile. */
async function copyFromLibrary(pointSource: string): Promise<string | null> {
  const { study, scan } = shown();
  const route = api.studies[':study']['point-sources'];
  const copy = await json(route.$post({ ...at({ study: study.id }), json: { scan: pointSource } }));
  await refreshStudy();
  return shown().scan.id === scan.id ? copy.scan : null;
}

function takeMeasured(id: string | null, method: MethodId): void {
  if (id === null) return;
  chooseMeasured(id, CHOOSING);
  if (METHODS[method].fitsPsf) setUsesPsf(method, true);
  endGesture();
}

/**
 * Acts on one of `usePsfChoices`, which is a kind of PSF or the id of a scan. Wiener and Lucy-Richardson share the choice, and
 * Auto takes it only when asked to.
 */
export async function choosePsf(choice: string, method: MethodId): Promise<void> {
  const { study } = shown();
  if (choice === 'import') return chooseAndImport({ into: study.id, claim: ({ scan }) => takeMeasured(scan, method) });
  if (!['blind', 'scanner', 'fitted', 'standards'].includes(choice))
    return takeMeasured(findScan(study, choice) ? choice : await copyFromLibrary(choice), method);
  if (choice === 'standards') chooseStandardsPsf();
  if (choice === 'scanner') editSettings({ otherPsf: null }, CHOOSING);
  if (choice === 'blind' && !METHODS[method].fitsPsf) editSettings({ otherPsf: { kind: choice } }, CHOOSING);
  if (METHODS[method].fitsPsf) setUsesPsf(method, choice !== 'blind');
  endGesture();
}

/** The value and the label of each PSF on offer for the scan on show. */
export function usePsfChoices(): [string, string][] {
  const study = useShown((_, { id }) => id);
  const kept = useShown(({ settings: { otherPsf } }) => (otherPsf?.kind === 'fitted' ? otherPsf.model : null));
  const calibrationId = useShown(({ analysis }) => analysis.calibrationId);
  const hasStandards = useCache((cache) => standardsPsfOf(cache, calibrationId) !== null);
  const scans = useShown((scan, open) =>
    open.scans.filter((each) => each !== scan).map(({ id, name }) => ({ id, name })),
  );
  const [marked, setMarked] = useState<readonly PointSourceSummary[]>([]);
  useEffect(
    () =>
      attempt(async () => {
        await flushEdits();
        setMarked(await json(api.studies['point-sources'].$get()));
      }),
    [study],
  );
  return [
    ['blind', 'Fitted to this scan'],
    ['scanner', 'Scanner model'],
    ...(kept
      ? [['fitted', kept.departure ? 'Kept from the standards' : 'Kept from Auto’s fit'] as [string, string]]
      : []),
    ...(hasStandards ? [['standards', 'From the standards, as they are now'] as [string, string]] : []),
    ...scans.map(({ id, name }): [string, string] => [id, `Measured: ${name}`]),
    ...marked
      .filter((pointSource) => pointSource.study !== study)
      .map(({ scan, name }): [string, string] => [scan, `From the library: ${name}`]),
    ['import', 'Measured, from a file…'],
  ];
}
