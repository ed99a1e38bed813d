import { firstViewAxis } from '../overlay/placement.ts';
import { newOverlay, type Overlay } from '../study/overlay.ts';
import type { Study } from '../study/records.ts';
import { gridOfScan, scanOf } from '../study/scans.ts';
import { withScan } from './scans.ts';

/** Lays a scan over another, or over none. It changes nothing in the other scan, and forgets no alignment. */
export function layOver(study: Study, scanId: string, anatomyId: string | null): Study {
  const scan = scanOf(study, scanId);
  if (anatomyId === null || scan.overlays.some(({ id }) => id === anatomyId))
    return withScan(study, scanId, { anatomyId });
  const overlay = newOverlay(anatomyId, firstViewAxis(gridOfScan(scan), gridOfScan(scanOf(study, anatomyId))));
  return withScan(study, scanId, { anatomyId, overlays: [...scan.overlays, overlay] });
}

/** Changes how a scan lies over its present anatomy. */
export function withOverlay(study: Study, scanId: string, changes: Partial<Omit<Overlay, 'id'>>): Study {
  const { overlays, anatomyId } = scanOf(study, scanId);
  return withScan(study, scanId, {
    overlays: overlays.map((overlay) => (overlay.id === anatomyId ? { ...overlay, ...changes } : overlay)),
  });
}
