import { planeGrid } from '../image/planes.ts';
import type { FigurePanel } from './figure-grid.ts';
import { sameLattice } from './geometry.ts';
import { needsTrustCheck } from './recipe.ts';
import type { ScanRecord, Study } from './records.ts';
import { comparedKeys, gridOfScan, resolveSource, type Source } from './sources.ts';

/** A figure waits for any trust check that is missing, and so gets that residual too. */
function willHavePixels({ address, result }: Source): boolean {
  return address !== null || (result !== null && needsTrustCheck(result));
}

/** The panels that these panes give a figure of stored scans. No pixels are read. */
export function figurePanelsOf(study: Study, scans: readonly ScanRecord[], panes: readonly string[]): FigurePanel[] {
  return scans.flatMap((scan) =>
    panes
      .filter((key) => comparedKeys(scan).includes(key))
      .flatMap((key) => resolveSource(study, scan, scan.view.frame, key) ?? [])
      .filter((source) => willHavePixels(source) && sameLattice(source.grid, gridOfScan(scan)))
      .map(({ grid, isResidual }) => ({ plane: planeGrid(grid, scan.view.plane.axis), isResidual })),
  );
}
