import { useEffect, useState } from 'react';
import { messageOf } from '../../../core/errors.ts';
import { createImage, type Grid } from '../../../core/image/image.ts';
import { describePsf, type PsfDescription } from '../../../core/psf/describe.ts';
import { type PsfSource, scannerPsfOf } from '../../../core/psf/source.ts';
import { analysePsf, type PsfAnalysis } from '../../../core/psf/transfer.ts';
import { chosenPsf } from '../../../core/study/recipe.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { latestResult } from '../../../core/study/images.ts';
import { findScan, gridOfScan } from '../../../core/study/scans.ts';
import { loadImage } from '../../state/study/pixels.ts';
import { shownIn, useStudyStore } from '../../state/study/study-store.ts';

export type PsfView = PsfAnalysis & PsfDescription;

async function measuredPsf(study: Study, scan: ScanRecord): Promise<PsfSource> {
  const image = await loadImage(study, { kind: 'frame', scan: scan.id, frame: 0 });
  return { kind: 'measured', name: scan.name, image };
}

function viewOf(source: PsfSource, grid: Grid): PsfView {
  return { ...analysePsf(source, grid), ...describePsf(source, grid) };
}

async function analyse(scanId: string | null): Promise<PsfView> {
  const open = shownIn(useStudyStore.getState());
  if (!open) {
    const anyPlane = createImage(new Float32Array(1), [1, 1]);
    return viewOf(scannerPsfOf(anyPlane, {}), anyPlane);
  }
  const { study, scan, view } = open;
  const choice = scanId === null ? chosenPsf(scan.settings) : ({ kind: 'measured', scan: scanId } as const);
  if (choice.kind === 'blind') {
    const fit = latestResult(study, scan, view.frame, 'auto')?.outcome.fit;
    if (!fit) throw new Error('No PSF has been fitted to this scan. Run Auto, or choose another PSF under Methods.');
    return viewOf({ kind: 'fitted', model: fit.model }, gridOfScan(scan));
  }
  if (choice.kind !== 'measured') return viewOf(choice, gridOfScan(scan));
  const measured = findScan(study, choice.scan) ?? scan;
  return viewOf(await measuredPsf(study, measured), gridOfScan(measured));
}

/** The PSF in use, or with an id that scan of the study taken as a point source. A string says why there is none. */
export function usePsfAnalysis(scanId: string | null): PsfView | string | null {
  const [view, setView] = useState<PsfView | string | null>(null);
  useEffect(() => {
    let isWanted = true;
    void analyse(scanId)
      .catch(messageOf)
      .then((outcome) => isWanted && setView(outcome));
    return () => void (isWanted = false);
  }, [scanId]);
  return view;
}
