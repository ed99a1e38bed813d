import { type Plane, planeName } from '../../core/image/planes.ts';
import type { FigureOptions } from '../../core/study/figure-options.ts';
import { viewsOfScan } from '../../core/figure/panels.ts';
import { imageKey } from '../../core/study/image-ref.ts';
import type { Pane } from '../blocks.ts';
import type { MeasuredScan } from '../content/measured-scan.ts';
import { cropped, paneBeside, panesOn, planesOf, scanTitles } from '../content/panes.ts';
import type { ReportImage } from '../input.ts';

/** One pane of a figure, with what it was made from. */
export interface Panel {
  readonly pane: Pane;
  readonly scan: MeasuredScan;
  readonly plane: Plane;
  /** It is undefined for anatomy, and for an image on another grid. */
  readonly image: ReportImage | undefined;
}

/** Only each scan's first image names a profile line, or has a centreline, which would hide a sharpened lumen. */
function asChosen(pane: Pane, { hasOverlay, hasAnnotations }: FigureOptions, isFirst: boolean): Pane {
  const marks = (hasAnnotations && pane.kind === 'tracer' ? pane.marks : [])
    .filter(({ kind }) => kind !== 'warning' && (isFirst || kind !== 'path'))
    .map((mark) => (mark.kind === 'profile' && !isFirst ? { ...mark, label: '' } : mark));
  return { ...pane, anatomy: hasOverlay ? pane.anatomy : undefined, marks };
}

/** Each scan's chosen images in each of its planes, and a notice for every one that could not be drawn. */
export function panelsOf(
  scans: readonly MeasuredScan[],
  options: FigureOptions,
): { panels: Panel[]; notices: string[] } {
  const panels: Panel[] = [];
  const notices: string[] = [];
  const titles = scanTitles(scans);
  for (const [nth, scan] of scans.entries()) {
    const views = viewsOfScan(options, scan.grid, planesOf(scan)[0]);
    const leftOut = (label: string, reason: string): string =>
      `“${label}”${scans.length > 1 ? ` of “${titles[nth]}”` : ''} is left out: ${reason}`;
    const keys = options.panes.map(imageKey);
    const absent = [...scan.missing, ...scan.skipped].filter(
      ({ ref }) => !scan.beside.some(({ key }) => key === imageKey(ref)),
    );
    notices.push(
      ...absent.filter(({ ref }) => keys.includes(imageKey(ref))).map(({ label, reason }) => leftOut(label, reason)),
    );
    for (const key of keys) {
      const image = [...scan.compared, ...scan.pictures].find((each) => each.key === key);
      const other = scan.beside.find((each) => each.key === key);
      for (const { plane, crop } of views) {
        const pane = image ? panesOn(scan, [image], plane)[0] : other && paneBeside(scan, other, plane);
        if (other && !pane)
          notices.push(leftOut(other.label, `it does not reach the ${planeName(scan.grid, plane.axis)} on show.`));
        if (!pane) continue;
        const parts = [
          scans.length > 1 && titles[nth],
          views.length > 1 && planeName(scan.grid, plane.axis).replace(' plane', ''),
          (keys.length > 1 || (scans.length === 1 && views.length === 1)) && pane.title,
        ];
        const title = parts
          .filter(Boolean)
          .join(', ')
          .replace(/^(axial|coronal|sagittal)/, (word) => word[0].toUpperCase() + word.slice(1));
        panels.push({
          pane: cropped({ ...asChosen(pane, options, key === keys[0]), title }, crop),
          scan,
          plane,
          image,
        });
      }
    }
  }
  return { panels, notices: [...new Set(notices)] };
}
