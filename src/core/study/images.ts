import type { Grid } from '../image/image.ts';
import { METHOD_IDS, type MethodId, runLabel } from '../methods/table.ts';
import { warningOn } from '../trust/places.ts';
import { sameGeometry, transposeGeometry } from './geometry.ts';
import { distinctRefs, imageKey, type ImageRef, methodRef, THE_SCAN, THE_TRUTH } from './image-ref.ts';
import type { ResultRecord, ScanRecord, Study } from './records.ts';
import { findScan, gridOfScan, isAnalysed } from './scans.ts';
import { SERIES, type SeriesId, spareColour } from './series.ts';

/** Names stored pixels. */
export type PixelAddress =
  | { kind: 'frame'; scan: string; frame: number }
  | { kind: 'truth'; scan: string }
  | { kind: 'result' | 'residual'; result: string };

/** What a reference stands for on one frame of one scan. */
export interface StudyImage {
  readonly ref: ImageRef;
  readonly key: string;
  readonly label: string;
  readonly series: SeriesId;
  /** On white paper. It is the same in every pane, plot and table of its scan. */
  readonly colour: string;
  readonly grid: Grid;
  /** The scan that holds its pixels, or that it was made from. */
  readonly ownerId: string;
  /** It is null while there is nothing to show, as before a method has run. */
  readonly address: PixelAddress | null;
  readonly result: ResultRecord | null;
  /** The method whose latest run it follows. */
  readonly method: MethodId | null;
  readonly isResidual: boolean;
  /** It is a kept run whose scan has since been given another spacing or drive axis. */
  readonly isOfOtherGeometry: boolean;
}

type Resolved = Pick<StudyImage, 'label' | 'series' | 'address'> & Partial<StudyImage>;

export const OTHER_GEOMETRY = {
  label: 'Earlier geometry',
  reason:
    'It was made before the scan’s spacing or drive axis was corrected. Its widths use the present spacing, but the method used the earlier values. Run it again to be sure.',
};

/** The latest run of a method on a frame, among those that were made with the scan's present geometry. */
export function latestResult(study: Study, scan: ScanRecord, frame: number, method: MethodId): ResultRecord | null {
  const latest = study.results.findLast(
    (run) =>
      run.scan === scan.id &&
      run.frame === frame &&
      run.recipe.method === method &&
      sameGeometry(run.geometry, scan.geometry),
  );
  return latest ?? null;
}

/** The imported images that are marked as results of a scan, or as its truth. */
export function companionsOf({ scans }: Study, { id }: ScanRecord, role: 'result' | 'truth'): ScanRecord[] {
  return scans.filter((other) => other.role === role && other.ofScanId === id);
}

/** A result with the places of its warnings on its scan as that now lies. */
function withPlacesShown(result: ResultRecord, owner: ScanRecord): ResultRecord {
  const { trust, geometry } = result;
  if (!trust || (!geometry.transposed && sameGeometry(geometry, owner.geometry))) return result;
  const isTransposed = geometry.transposed !== owner.geometry.transposed;
  const warnings = trust.warnings.map((warning) => warningOn(gridOfScan(owner), warning, isTransposed));
  return { ...result, trust: { ...trust, warnings } };
}

function resolveResult(study: Study, scan: ScanRecord, id: string): Resolved | null {
  const result = study.results.find((each) => each.id === id);
  const owner = findScan(study, result?.scan);
  if (!result || !owner) return null;
  const isTransposed = result.geometry.transposed !== owner.geometry.transposed;
  const geometry = isTransposed ? transposeGeometry(result.geometry, owner.origin.grid) : result.geometry;
  const frame = owner.origin.frames > 1 ? `, frame ${result.frame}` : '';
  const whose = owner.id === scan.id ? '' : ` (${owner.name})`;
  return {
    label: `${runLabel(result.recipe)}: ${result.keptAs ?? 'last run'}${frame}${whose}`,
    series: result.recipe.method,
    grid: gridOfScan(owner),
    ownerId: owner.id,
    address: { kind: 'result', result: id },
    result: withPlacesShown(result, owner),
    isOfOtherGeometry: !sameGeometry(geometry, owner.geometry),
  };
}

function resolveMethod(study: Study, scan: ScanRecord, frame: number, method: MethodId, isResidual: boolean): Resolved {
  const result = latestResult(study, scan, frame, method);
  const run = result?.recipe ?? { method, parameters: scan.settings.parameters[method] };
  const isStored = result && (!isResidual || result.trust);
  return {
    label: `${runLabel(run)}${isResidual ? ' residual' : ''}`,
    series: method,
    address: isStored ? { kind: isResidual ? 'residual' : 'result', result: result.id } : null,
    result: result && withPlacesShown(result, scan),
    method,
    isResidual,
  };
}

function frameOf(other: ScanRecord, frame: number): Pick<StudyImage, 'address' | 'grid' | 'ownerId'> {
  return {
    address: { kind: 'frame', scan: other.id, frame: Math.min(frame, other.origin.frames - 1) },
    grid: gridOfScan(other),
    ownerId: other.id,
  };
}

/** An imported result or truth with the scan's number of pixels lies on the scan's grid, whatever its own file says. */
function companionFrameOf(companion: ScanRecord, scan: ScanRecord, frame: number): ReturnType<typeof frameOf> {
  const own = frameOf(companion, frame);
  const grid = gridOfScan(scan);
  return String(own.grid.shape) === String(grid.shape) ? { ...own, grid } : own;
}

function resolve(study: Study, scan: ScanRecord, frame: number, ref: ImageRef): Resolved | null {
  switch (ref.kind) {
    case 'scan': {
      const label = { anatomy: 'Anatomy', result: 'Imported result', truth: SERIES.truth.label }[scan.role as string];
      return { ...frameOf(scan, frame), series: 'reconstruction', label: label ?? SERIES.reconstruction.label };
    }
    case 'truth': {
      const style = { series: 'truth', label: SERIES.truth.label } as const;
      if (scan.origin.hasTruth) return { ...style, address: { kind: 'truth', scan: scan.id } };
      const truth = companionsOf(study, scan, 'truth').at(0);
      return truth ? { ...style, ...companionFrameOf(truth, scan, frame) } : null;
    }
    case 'method':
    case 'residual':
      return resolveMethod(study, scan, frame, ref.method, ref.kind === 'residual');
    case 'result':
      return resolveResult(study, scan, ref.id);
    case 'imported': {
      const imported = companionsOf(study, scan, 'result').find(({ id }) => id === ref.id);
      return imported ? { ...companionFrameOf(imported, scan, frame), series: 'imported', label: imported.name } : null;
    }
    case 'other-scan': {
      const other = findScan(study, ref.id);
      return other ? { ...frameOf(other, frame), series: 'reconstruction', label: other.name } : null;
    }
  }
}

/** A scan's kept runs, its later imported results and whatever it measures of other scans each have a colour of their own. */
function colourFor(study: Study, scan: ScanRecord, ref: ImageRef, series: SeriesId): string {
  if (!('id' in ref)) return SERIES[series].printColour;
  const ids = new Set([
    ...study.results.filter((run) => run.scan === scan.id && run.keptAs !== null).map(({ id }) => id),
    ...companionsOf(study, scan, 'result')
      .slice(1)
      .map(({ id }) => id),
    ...scan.analysis.images.flatMap((other) => ('id' in other && other.kind !== 'imported' ? other.id : [])),
  ]);
  return ids.has(ref.id) ? spareColour([...ids].indexOf(ref.id)) : SERIES[series].printColour;
}

/** Gives null when the reference names something that is gone. */
export function resolveImage(study: Study, scan: ScanRecord, frame: number, ref: ImageRef): StudyImage | null {
  const resolved = resolve(study, scan, frame, ref);
  if (!resolved) return null;
  return {
    ref,
    key: imageKey(ref),
    colour: colourFor(study, scan, ref, resolved.series),
    grid: gridOfScan(scan),
    ownerId: scan.id,
    result: null,
    method: null,
    isResidual: false,
    isOfOtherGeometry: false,
    ...resolved,
  };
}

export function resolveImages(study: Study, scan: ScanRecord, frame: number, refs: readonly ImageRef[]): StudyImage[] {
  return distinctRefs(refs).flatMap((ref) => resolveImage(study, scan, frame, ref) ?? []);
}

/** How many frames an image has. A kept run and a simulation's truth have one. */
export function framesOfImage(study: Study, { method, address, ownerId }: StudyImage): number {
  return method || address?.kind === 'frame' ? (findScan(study, ownerId)?.origin.frames ?? 1) : 1;
}

/** The references of a scan's own images: itself, the methods' results, imported results, and its truth. */
export function ownRefs(study: Study, scan: ScanRecord): ImageRef[] {
  const imported = companionsOf(study, scan, 'result').map(({ id }): ImageRef => ({ kind: 'imported', id }));
  return [THE_SCAN, ...METHOD_IDS.map(methodRef), ...imported, THE_TRUTH];
}

/** Everything that a pane can show, under headings. */
export function imageChoices(study: Study, scan: ScanRecord, frame: number): [string, StudyImage[]][] {
  const others = study.scans.filter(({ id, ofScanId }) => id !== scan.id && ofScanId !== scan.id);
  const runs = study.results.filter((run) => run.keptAs !== null || (run.scan !== scan.id && run.frame === frame));
  const groups: [string, ImageRef[]][] = [
    ['This scan', ownRefs(study, scan)],
    ['Residuals', METHOD_IDS.map((method) => ({ kind: 'residual', method }))],
    ['Other runs', runs.map(({ id }) => ({ kind: 'result', id }))],
    ['Other scans', others.map(({ id }) => ({ kind: 'other-scan', id }))],
  ];
  return groups
    .map(([heading, refs]): [string, StudyImage[]] => [heading, resolveImages(study, scan, frame, refs)])
    .filter(([, images]) => images.length > 0);
}

/** What is measured side by side and reported. The scan comes first, and then the methods in their usual order. */
export function measuredRefs(scan: Pick<ScanRecord, 'analysis' | 'role'>): ImageRef[] {
  if (!isAnalysed(scan)) return [THE_SCAN];
  const refs = [...scan.analysis.images, scan.analysis.quantifyOn];
  const methods = METHOD_IDS.filter((method) => refs.some((ref) => ref.kind === 'method' && ref.method === method));
  return distinctRefs([THE_SCAN, ...methods.map(methodRef), ...refs.filter(({ kind }) => kind !== 'residual')]);
}

export function measuredImagesOf(study: Study, scan: ScanRecord): StudyImage[] {
  return resolveImages(study, scan, scan.analysis.frame, measuredRefs(scan));
}
