import { useEffect, useState } from 'react';
import { type MethodId, METHODS } from '../../../core/methods/table.ts';
import { onPixelsOf } from '../../../core/study/calibration.ts';
import { transposeGeometry } from '../../../core/study/geometry.ts';
import type { PointSourceSummary } from '../../../core/study/records.ts';
import { gridOfScan } from '../../../core/study/sources.ts';
import { api, at, json } from '../../api/client.ts';
import { flushEdits } from '../../api/saving.ts';
import { attempt } from '../../controls/messages.ts';
import { useIron } from '../../state/jobs/iron-store.ts';
import { requestRun } from '../../state/jobs/run-methods.ts';
import { refreshStudy } from '../../state/study/open-study.ts';
import { editSettings, editStudy, shown, useShown, useShownList } from '../../state/study/study-store.ts';
import { chooseAndImport } from '../import/import-store.ts';

export function chooseMeasured(number: number): void {
  const { study, scan } = shown();
  const measured = study.scans.find((other) => other.number === number);
  if (!measured || measured === scan)
    throw new Error('A scan cannot be its own PSF. Choose an image of a point source.');
  // The scanner wrote both in one layout, so a PSF is transposed with its scan.
  const geometry =
    scan.geometry.transposed && !measured.geometry.transposed
      ? transposeGeometry(measured.geometry, measured.origin.grid)
      : measured.geometry;
  editSettings({ otherPsf: { kind: 'measured', scan: number, geometry } });
  // An import makes its scan the study's active one.
  editStudy({ activeScan: scan.number });
}

/** The scan keeps its own copy, as it does of Auto's fit, so that a later change to the standards outdates no result. */
function chooseStandardsPsf(): void {
  const psf = useIron.getState().iron.calibration?.psf;
  const grid = gridOfScan(shown().scan);
  if (psf?.model.scalePx.length !== grid.shape.length)
    throw new Error(`The standards show no ${grid.shape.length}-D PSF. Mark standards that were scanned in this mode.`);
  editSettings({ otherPsf: { kind: 'fitted', model: onPixelsOf(grid, psf) } });
}

function setUsesPsf(method: MethodId, usePsf: boolean): void {
  editSettings({ parameters: { ...shown().scan.settings.parameters, [method]: { usePsf } } });
  requestRun(method);
}

/** A point source of another study is first copied into this one. */
async function chooseFromLibrary(from: { study: number; scan: number }): Promise<number | null> {
  const { study, scan } = shown();
  const copy = await json(api.studies[':study']['point-sources'].$post({ ...at({ study: study.id }), json: from }));
  await refreshStudy();
  return shown().study.id === study.id && shown().scan.number === scan.number ? copy.scan : null;
}

/** Acts on one of `usePsfChoices`. Wiener and Lucy-Richardson share the choice, and Auto takes it only when asked to. */
export async function choosePsf(choice: string, method: MethodId): Promise<void> {
  const take = (number: number | null): void => {
    if (number === null) return;
    chooseMeasured(number);
    if (METHODS[method].fitsPsf) setUsesPsf(method, true);
  };
  const [kind, first, second] = choice.split(':');
  if (kind === 'import') return chooseAndImport({ into: shown().study.id, claim: ({ scan }) => take(scan) });
  if (kind === 'library') return take(await chooseFromLibrary({ study: Number(first), scan: Number(second) }));
  if (kind === 'scan') return take(Number(first));
  if (kind === 'standards') chooseStandardsPsf();
  if (kind === 'scanner') editSettings({ otherPsf: null });
  if (kind === 'blind' && !METHODS[method].fitsPsf) editSettings({ otherPsf: { kind } });
  if (METHODS[method].fitsPsf) setUsesPsf(method, kind !== 'blind');
}

/** The value and the label of each PSF on offer for the scan on show. */
export function usePsfChoices(): [string, string][] {
  const study = useShown((_, { id }) => id);
  const kept = useShown(({ settings: { otherPsf } }) => (otherPsf?.kind === 'fitted' ? otherPsf.model : null));
  const hasStandards = useIron(({ iron }) => Boolean(iron.calibration?.psf));
  const scans = useShownList((scan, open) => open.scans.filter((each) => each !== scan));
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
    ...scans.map(({ number, name }): [string, string] => [`scan:${number}`, `Measured: ${name}`]),
    ...marked
      .filter((source) => source.study !== study)
      .map((source): [string, string] => [
        `library:${source.study}:${source.scan}`,
        `From the library: ${source.name}`,
      ]),
    ['import', 'Measured, from a file…'],
  ];
}
