import type { Database } from 'better-sqlite3';
import { toVersion3 } from './to-version-3.ts';

/** SQL, or a function for a step that has to rewrite the records. */
export type Migration = string | ((db: Database) => void);

/** "ZPHS" in the SQLite header, which tells a study database from any other. */
export const APPLICATION_ID = 0x5a504853;

/**
 * Entry n takes a database from version n to n + 1. A released entry never changes: append another. The JSON in the
 * text columns follows the schemas of core/study/, and a change to those needs an entry too.
 */
export const MIGRATIONS: readonly Migration[] = [
  `
  CREATE TABLE studies (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    subject TEXT NOT NULL,
    date TEXT NOT NULL,
    tracer TEXT NOT NULL,
    scanner TEXT NOT NULL,
    tags TEXT NOT NULL,
    active_scan INTEGER NOT NULL,
    last_number INTEGER NOT NULL,
    created_at TEXT NOT NULL,
    trashed_at TEXT,
    archive_sha256 TEXT,
    report TEXT NOT NULL,
    notes TEXT NOT NULL
  ) STRICT;

  CREATE TABLE scans (
    study INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
    number INTEGER NOT NULL,
    name TEXT NOT NULL,
    source_sha256 TEXT NOT NULL,
    origin TEXT NOT NULL,
    geometry TEXT NOT NULL,
    settings TEXT NOT NULL,
    view TEXT NOT NULL,
    measurement TEXT NOT NULL,
    PRIMARY KEY (study, number)
  ) STRICT;
  CREATE INDEX scans_by_source ON scans (source_sha256);

  CREATE TABLE annotations (
    study INTEGER NOT NULL,
    scan INTEGER NOT NULL,
    position INTEGER NOT NULL,
    annotation TEXT NOT NULL,
    PRIMARY KEY (study, scan, position),
    FOREIGN KEY (study, scan) REFERENCES scans ON DELETE CASCADE
  ) STRICT;

  CREATE TABLE scan_pixels (
    study INTEGER NOT NULL,
    scan INTEGER NOT NULL,
    kind TEXT NOT NULL CHECK (kind IN ('frame', 'truth', 'thumbnail')),
    frame INTEGER NOT NULL,
    sha256 TEXT NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (study, scan, kind, frame),
    FOREIGN KEY (study, scan) REFERENCES scans ON DELETE CASCADE
  ) STRICT;

  CREATE TABLE results (
    study INTEGER NOT NULL,
    number INTEGER NOT NULL,
    scan INTEGER NOT NULL,
    frame INTEGER NOT NULL,
    recipe TEXT NOT NULL,
    geometry TEXT NOT NULL,
    outcome TEXT NOT NULL,
    psnr TEXT,
    trust TEXT,
    app_version TEXT NOT NULL,
    created_at TEXT NOT NULL,
    kept_as TEXT,
    PRIMARY KEY (study, number),
    FOREIGN KEY (study, scan) REFERENCES scans ON DELETE CASCADE
  ) STRICT;

  CREATE TABLE result_pixels (
    study INTEGER NOT NULL,
    result INTEGER NOT NULL,
    kind TEXT NOT NULL CHECK (kind IN ('image', 'residual')),
    sha256 TEXT NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (study, result, kind),
    FOREIGN KEY (study, result) REFERENCES results ON DELETE CASCADE
  ) STRICT;

  CREATE TABLE preferences (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
  `,
  `
  ALTER TABLE scans ADD COLUMN role TEXT NOT NULL DEFAULT 'subject';
  ALTER TABLE scans ADD COLUMN overlay TEXT;
  ALTER TABLE scans ADD COLUMN subject TEXT;
  ALTER TABLE scans ADD COLUMN date TEXT;
  ALTER TABLE scans ADD COLUMN tracer TEXT;
  ALTER TABLE studies ADD COLUMN calibration TEXT;
  CREATE TABLE calibrations (id TEXT PRIMARY KEY, calibration TEXT NOT NULL) STRICT;

  UPDATE scans SET
    subject = nullif(substr(scans.origin ->> '$.details.subject', 1, 150), first.origin ->> '$.details.subject'),
    date = nullif(scans.origin ->> '$.details.date', first.origin ->> '$.details.date'),
    tracer = nullif(substr(scans.origin ->> '$.details.tracer', 1, 150), first.origin ->> '$.details.tracer')
    FROM (SELECT study, origin, min(number) AS number FROM scans GROUP BY study) AS first
    WHERE first.study = scans.study AND first.number < scans.number;

  UPDATE scans SET origin = json_set(origin, '$.grid.isDriveAxisAssumed', json('true'))
    WHERE origin ->> 'format' NOT IN ('mdf', 'Simulation');
  UPDATE scans SET origin = with_version_1_place(origin) WHERE json_valid(origin);
  `,
  toVersion3,
];
