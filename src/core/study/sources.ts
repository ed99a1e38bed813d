import type { Grid } from '../image/image.ts';
import { METHOD_IDS, type MethodId, runLabel } from '../methods/table.ts';
import { sameGeometry, shownGrid } from './geometry.ts';
import type { ResultRecord, ScanRecord, Study } from './records.ts';
import { SERIES, type SeriesId } from './series.ts';

/** Names stored pixels within a study. */
export type PixelAddress =
  | { kind: 'frame'; scan: number; frame: number }
  | { kind: 'truth'; scan: number }
  | { kind: 'result' | 'residual'; result: number };

/** What a pane's key stands for on one frame of one scan. */
export interface Source {
  key: string;
  label: string;
  series: SeriesId;
  grid: Grid;
  /** Null while there is nothing to show, as before a method has run. */
  address: PixelAddress | null;
  result: ResultRecord | null;
  /** The method whose latest run it follows. */
  method: MethodId | null;
  isResidual: boolean;
}

export function gridOfScan(scan: Pick<ScanRecord, 'origin' | 'geometry'>): Grid {
  return shownGrid(scan.origin.grid, scan.geometry);
}

/** The scan that a scan lies over. */
export function anatomyOf({ scans }: Study, { review }: ScanRecord): ScanRecord | undefined {
  return scans.find(({ number }) => number === review.overlay?.scan);
}

/** The scan that a source is, or was made from. */
export function ownerOf({ scans }: Study, { address, result }: Source): ScanRecord | undefined {
  const owner = address && 'scan' in address ? address.scan : result?.scan;
  return scans.find(({ number }) => number === owner);
}

/** The panes of a scan. Anatomy has none for the methods. */
export function panesOf({ view: { panes }, role }: Pick<ScanRecord, 'view' | 'role'>): string[] {
  return role === 'anatomy' ? ['reconstruction'] : panes;
}

/** A scan's results that were made with its present spacing, drive axis and transpose. */
function currentResults(study: Study, scan: ScanRecord): ResultRecord[] {
  return study.results.filter((result) => result.scan === scan.number && sameGeometry(result.geometry, scan.geometry));
}

export function latestResult(study: Study, scan: ScanRecord, frame: number, method: MethodId): ResultRecord | null {
  const runs = currentResults(study, scan).filter((run) => run.frame === frame && run.recipe.method === method);
  return runs.at(-1) ?? null;
}

function resultLabel(result: ResultRecord, scan: ScanRecord): string {
  const frame = scan.origin.frames > 1 ? `, frame ${result.frame}` : '';
  return `${runLabel(result.recipe)}: ${result.keptAs ?? 'last run'}${frame}`;
}

/** Null when the key names something that is gone. */
export function resolveSource(study: Study, scan: ScanRecord, frame: number, key: string): Source | null {
  const [kind, argument] = key.split(':');
  const plain = { key, grid: gridOfScan(scan), result: null, method: null, isResidual: false };
  if (kind === 'reconstruction') {
    const label = scan.role === 'anatomy' ? 'Anatomy' : SERIES[kind].label;
    return { ...plain, series: kind, label, address: { kind: 'frame', scan: scan.number, frame } };
  }
  if (kind === 'truth' && scan.origin.hasTruth) {
    return { ...plain, series: kind, label: SERIES[kind].label, address: { kind, scan: scan.number } };
  }
  if (kind === 'scan') {
    const other = study.scans.find(({ number }) => number === Number(argument));
    if (!other) return null;
    const address = { kind: 'frame', scan: other.number, frame: Math.min(frame, other.origin.frames - 1) } as const;
    return { ...plain, series: 'reconstruction', label: other.name, grid: gridOfScan(other), address };
  }
  if (kind === 'result') {
    const result = study.results.find(({ number }) => number === Number(argument));
    const owner = study.scans.find(({ number }) => number === result?.scan);
    if (!result || !owner || result.geometry.transposed !== owner.geometry.transposed) return null;
    return {
      ...plain,
      series: result.recipe.method,
      label: `${resultLabel(result, owner)}${owner.number === scan.number ? '' : ` (${owner.name})`}`,
      grid: shownGrid(owner.origin.grid, result.geometry),
      address: { kind, result: result.number },
      result,
    };
  }
  const isResidual = kind === 'residual';
  const method = METHOD_IDS.find((id) => id === (isResidual ? argument : kind));
  if (!method) return null;
  const result = latestResult(study, scan, frame, method);
  const run = result?.recipe ?? { method, parameters: scan.settings.parameters[method] };
  const label = `${runLabel(run)}${isResidual ? ' residual' : ''}`;
  const isStored = result && (!isResidual || result.trust);
  const address = isStored ? ({ kind: isResidual ? 'residual' : 'result', result: result.number } as const) : null;
  return { ...plain, series: method, label, address, result, method, isResidual };
}

/** Everything that a pane can show, under headings. */
export function sourceChoices(study: Study, scan: ScanRecord, frame: number): [string, Source[]][] {
  const others = study.scans.filter(({ number }) => number !== scan.number);
  const runs = study.results.filter((run) => run.keptAs !== null || (run.scan !== scan.number && run.frame === frame));
  const groups: [string, string[]][] = [
    ['This scan', ['reconstruction', ...METHOD_IDS, 'truth']],
    ['Residuals', METHOD_IDS.map((method) => `residual:${method}`)],
    ['Other runs', runs.map(({ number }) => `result:${number}`)],
    ['Other scans', others.map(({ number }) => `scan:${number}`)],
  ];
  return groups
    .map(([heading, keys]): [string, Source[]] => [
      heading,
      keys.flatMap((key) => resolveSource(study, scan, frame, key) ?? []),
    ])
    .filter(([, sources]) => sources.length > 0);
}

/** What is measured side by side and reported: the scan, what the panes show, and the image that regions are measured on. */
export function comparedKeys({
  view: { panes, wipe, layout },
  review,
  role,
}: Pick<ScanRecord, 'view' | 'review'> & Partial<Pick<ScanRecord, 'role'>>): string[] {
  if (role === 'anatomy') return ['reconstruction'];
  const keys = [...panes, ...(layout === 'wipe' ? [wipe.before, wipe.after] : []), review.measurement.quantifyOn];
  const methods = METHOD_IDS.filter((method) => keys.includes(method) || keys.includes(`residual:${method}`));
  return [...new Set(['reconstruction', ...methods, ...keys])];
}
