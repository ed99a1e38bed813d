import type { Database } from 'better-sqlite3';
import { distinctRefs, imageKey, type ImageRef, imageRefSchema, THE_SCAN } from '../../../core/study/image-ref.ts';
import { regionName } from '../../../core/measure/iron/quantify-warnings.ts';
import {
  idFor,
  isOldRegion,
  type OldCalibration,
  type OldScan,
  type OldScanRow,
  type OldStudyRow,
  readOldScan,
} from './version-2-records.ts';
import { type MigratedRegions, migrateRegions } from './version-3-regions.ts';

/** The cells that format 3 writes anew, by the names of their columns. An object or a list stands for its JSON. */
export type Cells = Record<string, unknown>;

export interface MigratedStudy {
  readonly study: Cells;
  readonly scans: readonly { readonly cells: Cells; readonly marks: readonly { id: string }[] }[];
}

/** The id of each scan and result that exists, by its number. */
export type Ids = ReadonlyMap<number, string>;

/** Format 2 named an image by text such as `pocs`, `residual:pocs` or `result:7`. It is null for one that is gone. */
function refOf(key: string, ids: Ids): ImageRef | null {
  const [kind, argument] = key.split(':');
  const id = ids.get(Number(argument));
  const known: Record<string, unknown> = {
    reconstruction: THE_SCAN,
    truth: { kind },
    residual: { kind, method: argument },
    result: { kind, id },
    scan: { kind: 'other-scan', id },
  };
  return imageRefSchema.safeParse(known[kind] ?? { kind: 'method', method: kind }).data ?? null;
}

/** Format 2 measured what the panes showed, on the frame on show. */
function analysisOf({ view, measurement }: OldScan, ids: Ids, calibrationId: string): Cells {
  const shown = [...view.panes, ...(view.layout === 'wipe' ? [view.wipe.before, view.wipe.after] : [])];
  const images = shown
    .flatMap((key) => refOf(key, ids) ?? [])
    .map((ref): ImageRef => (ref.kind === 'residual' ? { kind: 'method', method: ref.method } : ref))
    .filter(({ kind }) => kind !== 'scan');
  return {
    ...measurement,
    ironPgPerCell: undefined,
    resolvedDip: 0.5,
    sourceDiameterMm: null,
    images: distinctRefs(images),
    frame: view.frame,
    quantifyOn: refOf(measurement.quantifyOn, ids) ?? THE_SCAN,
    calibrationId,
  };
}

function viewOf({ view }: OldScan, ids: Ids): Cells {
  const orScan = (key: string): ImageRef => refOf(key, ids) ?? THE_SCAN;
  const windows = Object.entries(view.windows).flatMap(([key, window]) => {
    const ref = refOf(key, ids);
    return ref ? [[imageKey(ref), window]] : [];
  });
  return {
    ...view,
    sharedWindow: undefined,
    panes: view.panes.map(orScan),
    wipe: { ...view.wipe, before: orScan(view.wipe.before), after: orScan(view.wipe.after) },
    windows: Object.fromEntries(windows),
  };
}

/** A PSF that is another scan names it by its id. */
export function withScanId<T extends { scan?: number }>(psf: T | null, ids: Ids): object | null {
  return psf?.scan === undefined ? psf : { ...psf, scan: ids.get(psf.scan) };
}

function marksOf({ annotations }: OldScan, { regionIds }: MigratedRegions): { id: string }[] {
  return annotations.map((annotation, nth) => {
    const isRepeat = annotations.findIndex(({ id }) => id === annotation.id) < nth;
    const mark = isRepeat ? { ...annotation, id: `repeat-${nth}` } : annotation;
    return isOldRegion(annotation) ? { ...mark, name: undefined, regionId: regionIds.get(annotation) } : mark;
  });
}

/** Whether a kept calibration was made from the standards that are marked in these scans. */
function isMadeFrom({ standards }: OldCalibration, scans: readonly OldScan[]): boolean {
  return standards.every((standard) =>
    scans.some(
      ({ name, annotations }) =>
        name === standard.scan &&
        annotations.filter(isOldRegion).some((mark) => mark.role === 'standard' && regionName(mark) === standard.name),
    ),
  );
}

/** The records of one study in format 3. It throws if one of them is damaged. */
export function migrateStudy(db: Database, study: OldStudyRow, rows: readonly OldScanRow[], ids: Ids): MigratedStudy {
  const scans = rows.map((row) => readOldScan(db, study, row));
  const regions = migrateRegions(scans, (nth) => idFor(study, 'region', nth));
  const subjectNames = [...new Set(scans.map(({ subject }) => subject))].filter(Boolean);
  const subjectIdOf = (name: string): string | null => (name ? idFor(study, 'subject', name) : null);
  const calibrationId = idFor(study, 'calibration');
  const kept = JSON.parse(study.calibration ?? 'null') as OldCalibration | null;
  const calibration = kept
    ? { kind: 'copy', id: calibrationId, record: { ...kept, version: 1 }, isOfOwnStandards: isMadeFrom(kept, scans) }
    : { kind: 'standards', id: calibrationId, kept: null };
  const active = scans.find(({ number }) => number === study.active_scan) ?? scans[0];
  return {
    study: {
      iron_pg_per_cell: regions.ironPgPerCell,
      subjects: subjectNames.map((name) => ({
        id: subjectIdOf(name),
        name,
        isDistinct: false,
        groupId: null,
        doseUg: null,
        timeZero: null,
      })),
      regions: regions.regions,
      calibrations: [calibration],
      shared_window: [active, ...scans].find(({ view }) => view.sharedWindow)?.view.sharedWindow ?? null,
    },
    scans: scans.map((scan) => {
      const anatomyId = (scan.overlay && ids.get(scan.overlay.scan)) ?? null;
      const cells = {
        subject_id: subjectIdOf(scan.subject),
        settings: { ...scan.settings, otherPsf: withScanId(scan.settings.otherPsf, ids) },
        analysis: analysisOf(scan, ids, calibrationId),
        anatomy_id: anatomyId,
        overlays: anatomyId ? [{ ...scan.overlay, scan: undefined, id: anatomyId }] : [],
        view: viewOf(scan, ids),
      };
      return { cells, marks: marksOf(scan, regions) };
    }),
  };
}
