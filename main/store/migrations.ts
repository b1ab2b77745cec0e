/** Marks the file as ours: "GCLB". */
export const APPLICATION_ID = 0x47434c42;

/** Version 1 stored these without their names. */
const FIRST_CYCLE_COLUMNS =
  'n trigger startSeconds heapStartBytes heapEndBytes liveBytes goalBytes rootBytes stackBytes globalsBytes procs ' +
  'sweepTermSeconds markSeconds markTermSeconds sweepTermCpuSeconds assistCpuSeconds backgroundCpuSeconds ' +
  'idleCpuSeconds markTermCpuSeconds cumulativeGcPercent goalSource triggerBytes memoryBytes nonHeapBytes ' +
  'floatingBytes limiterSeconds lostObjects';

/**
 * Step N takes a database from version N to N + 1. A step that has been released never changes, and each
 * version has a fixture in fixtures/. These steps change the tables; what a row holds is upgraded when it is read,
 * by engine/run/upgrade.ts.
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
  `ALTER TABLE entries ADD format INTEGER NOT NULL DEFAULT 1;
  ALTER TABLE bodies ADD cycle_columns TEXT NOT NULL DEFAULT '${FIRST_CYCLE_COLUMNS}';`,
  `ALTER TABLE entries ADD parent INTEGER REFERENCES entries ON DELETE CASCADE;
   CREATE INDEX entries_by_parent ON entries (parent);
   CREATE TABLE outlines (
     id INTEGER PRIMARY KEY REFERENCES entries ON DELETE CASCADE,
     question TEXT NOT NULL,
     answer TEXT NOT NULL,
     differs TEXT NOT NULL,
     failed TEXT NOT NULL
   ) STRICT;
   CREATE TABLE trials (
     experiment INTEGER NOT NULL REFERENCES entries ON DELETE CASCADE,
     arm INTEGER NOT NULL,
     repeat INTEGER NOT NULL,
     run INTEGER REFERENCES entries ON DELETE SET NULL,
     body TEXT NOT NULL,
     PRIMARY KEY (experiment, arm, repeat)
   ) STRICT;
   CREATE INDEX trials_by_run ON trials (run);
   CREATE TABLE workloads (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     name TEXT NOT NULL UNIQUE,
     text TEXT NOT NULL
   ) STRICT;
   CREATE TABLE app_state (
     id INTEGER PRIMARY KEY CHECK (id = 1),
     state TEXT NOT NULL
   ) STRICT;
   INSERT INTO outlines SELECT id, '', '', '', failed FROM (
     SELECT id, CASE
       WHEN kind = 'sweep' OR NOT json_valid(summary) THEN NULL
       WHEN summary ->> 'outOfMemoryAtSeconds' IS NOT NULL THEN 'ran out of memory'
       WHEN summary ->> 'lostObjects' > 0 THEN 'lost reachable objects'
       WHEN kind <> 'recorded' THEN NULL
       WHEN notes LIKE 'Ended early, for passing the container%' THEN 'ran out of memory'
       WHEN substr(notes, 13, 3) IN ('INT', 'TER', 'HUP') OR substr(notes, 20, 3) IN ('130', '143') THEN NULL
       WHEN notes LIKE 'Ended by SIG%' OR notes LIKE 'Exited with status%' THEN 'failed'
     END AS failed FROM entries
   ) WHERE failed IS NOT NULL;`,
];
