/**
 * The tables of format 3. A scan or a result that the user deletes gets a `removed_at` at first, and a study that is merged
 * away a `merged_at`, so that the edit can be undone. SQLite holds two copies of a value while it stores it, so a large frame
 * continues in `scan_pixel_parts`.
 */
export const VERSION_3_TABLES = `
  CREATE TABLE studies (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    scanner TEXT NOT NULL,
    tags TEXT NOT NULL,
    iron_pg_per_cell REAL,
    subjects TEXT NOT NULL,
    "groups" TEXT NOT NULL DEFAULT '[]',
    control_group_id TEXT,
    regions TEXT NOT NULL,
    calibrations TEXT NOT NULL,
    active_scan TEXT,
    shared_window TEXT,
    figure TEXT,
    created_at TEXT NOT NULL,
    trashed_at TEXT,
    merged_into INTEGER,
    merged_at TEXT,
    archive_sha256 TEXT,
    report TEXT NOT NULL,
    notes TEXT NOT NULL
  ) STRICT;

  CREATE TABLE scans (
    id TEXT PRIMARY KEY,
    study INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
    position INTEGER NOT NULL,
    removed_at TEXT,
    name TEXT NOT NULL,
    subject_id TEXT,
    date TEXT NOT NULL,
    time TEXT NOT NULL,
    given_hours REAL,
    tracer TEXT NOT NULL,
    role TEXT NOT NULL,
    of_scan_id TEXT,
    source_sha256 TEXT NOT NULL,
    origin TEXT NOT NULL,
    geometry TEXT NOT NULL,
    settings TEXT NOT NULL,
    analysis TEXT NOT NULL,
    anatomy_id TEXT,
    overlays TEXT NOT NULL,
    view TEXT
  ) STRICT;
  CREATE INDEX scans_by_study ON scans (study, position);
  CREATE INDEX scans_by_source ON scans (source_sha256);

  CREATE TABLE marks (
    scan TEXT NOT NULL REFERENCES scans ON DELETE CASCADE,
    id TEXT NOT NULL,
    position INTEGER NOT NULL,
    mark TEXT NOT NULL,
    PRIMARY KEY (scan, id)
  ) STRICT;

  CREATE TABLE scan_pixels (
    scan TEXT NOT NULL REFERENCES scans ON DELETE CASCADE,
    kind TEXT NOT NULL CHECK (kind IN ('frame', 'truth', 'thumbnail')),
    frame INTEGER NOT NULL,
    sha256 TEXT NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (scan, kind, frame)
  ) STRICT;

  CREATE TABLE scan_pixel_parts (
    scan TEXT NOT NULL,
    kind TEXT NOT NULL,
    frame INTEGER NOT NULL,
    start INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (scan, kind, frame, start),
    FOREIGN KEY (scan, kind, frame) REFERENCES scan_pixels ON DELETE CASCADE
  ) STRICT;

  CREATE TABLE results (
    id TEXT PRIMARY KEY,
    scan TEXT NOT NULL REFERENCES scans ON DELETE CASCADE,
    position INTEGER NOT NULL,
    removed_at TEXT,
    frame INTEGER NOT NULL,
    recipe TEXT NOT NULL,
    geometry TEXT NOT NULL,
    outcome TEXT NOT NULL,
    psnr TEXT,
    trust TEXT,
    app_version TEXT NOT NULL,
    created_at TEXT NOT NULL,
    kept_as TEXT
  ) STRICT;
  CREATE INDEX results_by_scan ON results (scan, position);

  CREATE TABLE result_pixels (
    result TEXT NOT NULL REFERENCES results ON DELETE CASCADE,
    kind TEXT NOT NULL CHECK (kind IN ('image', 'residual')),
    sha256 TEXT NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (result, kind)
  ) STRICT;

  CREATE TABLE cache (
    scan TEXT NOT NULL REFERENCES scans ON DELETE CASCADE,
    kind TEXT NOT NULL,
    key TEXT NOT NULL,
    sha256 TEXT NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (scan, kind, key)
  ) STRICT;
`;
