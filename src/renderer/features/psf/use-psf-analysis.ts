import { useEffect, useState } from 'react';
import { messageOf } from '../../../core/errors.ts';
import { createImage, type Grid } from '../../../core/image/image.ts';
import { describePsf, type PsfDescription } from '../../../core/psf/describe.ts';
import { type PsfSource, scannerPsfOf } from '../../../core/psf/source.ts';
import { analysePsf, type PsfAnalysis } from '../../../core/psf/transfer.ts';
import { chosenPsf } from '../../../core/study/recipe.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { gridOfScan, latestResult } from '../../../core/study/sources.ts';
import { loadImage } from '../../state/study/pixel-store.ts';
import { activeScanOf, useStudyStore } from '../../state/study/study-store.ts';

export type PsfView = PsfAnalysis & PsfDescription;

async function measuredPsf(study: Study, scan: ScanRecord): Promise<PsfSource> {
  const image = await loadImage(study.id, { kind: 'frame', scan: scan.number, frame: 0 }, gridOfScan(scan));
  return { kind: 'measured', name: scan.name, image };
}

function viewOf(source: PsfSource, grid: Grid): PsfView {
  return { ...analysePsf(source, grid), ...describePsf(source, grid) };
}

async function analyse(scanNumber: number | null): Promise<PsfView> {
  const { study } = useStudyStore.getState();
  if (!study) {
    const anyPlane = createImage(new Float32Array(1), [1, 1]);
    return viewOf(scannerPsfOf(anyPlane, {}), anyPlane);
  }
  const scan = activeScanOf(study);
  const choice = scanNumber === null ? chosenPsf(scan.settings) : ({ kind: 'measured', scan: scanNumber } as const);
  if (choice.kind === 'blind') {
    const fit = latestResult(study, scan, scan.view.frame, 'auto')?.outcome.fit;
    if (!fit) throw new Error('No PSF has been fitted to this scan. Run Auto, or choose another PSF under Methods.');
    return viewOf({ kind: 'fitted', model: fit.model }, gridOfScan(scan));
  }
  if (choice.kind !== 'measured') return viewOf(choice, gridOfScan(scan));
  const measured = study.scans.find(({ number }) => number === choice.scan) ?? scan;
  return viewOf(await measuredPsf(study, measured), gridOfScan(measured));
}

/** The PSF in use, or with a number that scan of the study taken as a point source. A string says why there is none. */
export function usePsfAnalysis(scanNumber: number | null): PsfView | string | null {
  const [view, setView] = useState<PsfView | string | null>(null);
  useEffect(() => {
    let isWanted = true;
    void analyse(scanNumber)
      .catch(messageOf)
      .then((outcome) => isWanted && setView(outcome));
    return () => void (isWanted = false);
  }, [scanNumber]);
  return view;
}
