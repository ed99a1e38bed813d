import { COLOUR_MAPS, type ColourMapId } from '../../core/display/colour-maps.ts';
import type { Plane } from '../../core/image/planes.ts';
import type { Block } from '../blocks.ts';
import { keyText } from './drawn-marks.ts';
import type { MeasuredScan } from './measured-scan.ts';
import {
  drawnAlike,
  onOneScale,
  overlayText,
  paneOf,
  panesOn,
  planesOf,
  scanTitles,
  textByPanel,
  whereText,
} from './panes.ts';

/** A volume gets a figure for the plane on show and for each that was annotated, up to this many. */
const MOST_PLANES = 12;
/** The key figure takes this share of the first page, and leaves the rest to the numbers and the warnings. */
const KEY_SHARE = 0.36;
const MOST_KEY_SCANS = 6;

function planeFigure(scan: MeasuredScan, plane: Plane, share: number): Block {
  const { compared, record } = scan;
  const { colourMap, smooth } = scan.view;
  const map = COLOUR_MAPS[Object.hasOwn(COLOUR_MAPS, colourMap) ? (colourMap as ColourMapId) : 'grey'].label;
  const subject = `${record.origin.details.simulated ? 'Simulated scan' : 'The scan'}${scan.results.length > 0 ? ' and its deconvolutions' : ''}`;
  const panes = panesOn(scan, compared, plane);
  const shown = `Each colour bar gives that image's window, in arbitrary units (${map.toLowerCase()}, linear${smooth ? ', pixels interpolated' : ''}).`;
  const caption = `${subject}: ${whereText(scan, plane)}. ${shown}${panes[0].anatomy ? overlayText([{ name: '', scan, plane }]) : ''}${keyText(panes)}`;
  return { kind: 'panes', panes, smooth, share, caption };
}

/** For the first page: one scan with its results, or each of several scans, on one scale. */
export function keyFigure(scans: readonly MeasuredScan[]): Block[] {
  const [first] = scans;
  if (scans.length === 1) return [planeFigure(first, planesOf(first)[0], KEY_SHARE)];
  const sizeOf = ({ grid }: MeasuredScan): string => String([grid.shape, grid.spacingMm]);
  const alike = scans.filter(
    (scan) =>
      sizeOf(scan) === sizeOf(first) &&
      scan.record.subjectId === first.record.subjectId &&
      planesOf(scan)[0].axis === planesOf(first)[0].axis,
  );
  const shown = drawnAlike(alike.slice(0, MOST_KEY_SCANS));
  const titles = scanTitles(shown);
  const panels = shown.map((scan, nth) => ({ name: titles[nth], scan, plane: planesOf(scan)[0] }));
  const panes = panels.map(({ name, scan, plane }) => ({
    ...panesOn(scan, scan.compared.slice(0, 1), plane)[0],
    title: name,
  }));
  const where = textByPanel(panels.map(({ name, scan, plane }) => ({ name, text: whereText(scan, plane) })));
  const which =
    panes.length === scans.length
      ? 'The scans'
      : alike.length > panes.length
        ? `The first ${panes.length} scans`
        : `The scans of ${first.identity.subject || 'the first subject'}`;
  const caption = `${which}, on one scale in arbitrary units: ${where}.${overlayText(panels)}`;
  return [
    {
      kind: 'panes',
      panes: onOneScale(panes),
      smooth: shown[0].view.smooth,
      share: KEY_SHARE,
      isOnOneScale: true,
      caption,
    },
  ];
}

/** A figure for each plane, but for the first if that is the key figure. */
export function imageFigures(scan: MeasuredScan, hasKeyFigure: boolean): Block[] {
  const planes = planesOf(scan);
  const figures = planes.slice(Number(hasKeyFigure), MOST_PLANES).map((plane) => planeFigure(scan, plane, 0.6));
  const more = planes.length - MOST_PLANES;
  return more > 0 ? [...figures, { kind: 'note', text: `Annotated planes that are not shown: ${more}.` }] : figures;
}

export function residualFigures(scan: MeasuredScan): Block[] {
  if (scan.residuals.length === 0) return [];
  const [plane] = planesOf(scan);
  const panes = scan.residuals.map((image) => paneOf(scan, image, plane, []));
  const caption = `What each result, blurred again, leaves of the scan unexplained: ${whereText(scan, plane)}. A result that explains the scan leaves only noise.`;
  return [{ kind: 'panes', panes, smooth: scan.view.smooth, share: 0.4, caption: caption + keyText(panes) }];
}
