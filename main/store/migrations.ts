/** Marks the file as ours: "GCLB". */
export const APPLICATION_ID = 0x47434c42;

/**
 * Step N takes a database from version N to N + 1. A step that has been released never changes, and each
 * version has a fixture in fixtures/. The layout of `cycle_rows` is in engine/run/pack.ts.
 */
export const MIGRATIONS: readonly string[] = [
  `CREATE TABLE entries (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     kind TEXT NOT NULL,
     name TEXT NOT NULL,
     notes TEXT NOT NULL,
     created_at TEXT NOT NULL,
     settings TEXT NOT NULL,
     settings_text TEXT NOT NULL,
     summary TEXT NOT NULL,
     cycles INTEGER,
     peak_heap_bytes REAL,
     gc_cpu_share REAL,
     max_pause_seconds REAL
   ) STRICT;
   CREATE TABLE bodies (
     id INTEGER PRIMARY KEY REFERENCES entries ON DELETE CASCADE,
     body TEXT NOT NULL,
     cycle_rows BLOB
   ) STRICT;`,
];
