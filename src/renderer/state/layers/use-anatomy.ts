import { useMemo } from 'react';
import type { Image } from '../../../core/image/image.ts';
import { type Placement, placementOf } from '../../../core/overlay/placement.ts';
import { resolveImages } from '../../../core/study/images.ts';
import type { Overlay } from '../../../core/study/overlay.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { findScan, overlayOf } from '../../../core/study/scans.ts';
import { useShown } from '../study/study-store.ts';
import { useLayers, wantedOf } from './use-layers.ts';

export interface Alignment {
  readonly overlay: Overlay;
  readonly placement: Placement;
}

/** What the scan on show lies over. */
export interface Anatomy extends Alignment {
  /** Null until its pixels have come. */
  readonly image: Image | null;
  readonly failure: string | null;
}

export function alignmentOf(scan: ScanRecord, study: Study): Alignment | null {
  const overlay = overlayOf(scan);
  const other = findScan(study, overlay?.id);
  return overlay && other ? { overlay, placement: placementOf(scan, other, overlay) } : null;
}

export function useAnatomy(): Anatomy | null {
  const alignment = useShown(alignmentOf);
  const layer = useLayers((scan, study) => {
    const refs = scan.anatomyId === null ? [] : [{ kind: 'other-scan', id: scan.anatomyId } as const];
    return wantedOf(study, scan, 0, resolveImages(study, scan, 0, refs));
  }).at(0);
  return useMemo(
    () => alignment && { ...alignment, image: layer?.image ?? null, failure: layer?.failure ?? null },
    [alignment, layer],
  );
}
