const HOW_TO_RECORD =
  'To record a log, run: GODEBUG=gctrace=1 ./program 2> gc.log (or: gclab record -- ./program)';

/** The first pattern that fits the start of the file says what it seems to be. */
const LOOKALIKES: [RegExp, string][] = [
  [/^\s*$/, 'it is empty; either the program never collected, or stdout was saved instead of stderr'],
  [/^go 1\.\d+ trace/, 'it seems to be a Go execution trace that was damaged by being saved as text'],
  [
    /^heap profile:|inuse_space|alloc_space/,
    'it seems to be a pprof heap profile; open it with `gclab profile`, or give it beside a run with --profile',
  ],
  [/^SQLite format 3/, 'it seems to be an SQLite database; a GC Lab database is opened with --db'],
  [/^PK[^ -~]/, 'it seems to be a zip archive; unpack it first'],
  [
    /^\(\ufffd\/\ufffd|^BZh\d|^\ufffd7zXZ/,
    'it seems to be compressed with zstd, bzip2 or xz; unpack it first, or use gzip',
  ],
  [/^%PDF/, 'it seems to be a PDF'],
  // eslint-disable-next-line no-control-regex -- these are what text does not contain
  [/(?:[\x01-\x08\x0e-\x1a\ufffd][^]{0,40}){8}|^\x7fELF/, 'it seems to be a binary file'],
  [/^\s*"?phases"?\s*:|"phases"\s*:/m, 'it seems to be a workload; use `gclab run`'],
  [/\[gc[ ,\]]|\[(?:Full )?GC |Pause Young/, "it seems to be a Java GC log, and GC Lab reads only Go's"],
  [/\bScavenge \d|Mark-(?:sweep|Compact)/, "it seems to be a V8 GC log, and GC Lab reads only Go's"],
  [/pacer: |\bscav \d|\bscvg/, 'it has pacer or scavenger lines only; add gctrace=1 to GODEBUG'],
  [/^SCHED \d+ms/m, 'it seems to be schedtrace output; add gctrace=1 to GODEBUG'],
  [/^goroutine \d+ \[/m, 'it seems to be a goroutine dump'],
  [/^Benchmark\S+\s+\d+/m, 'it seems to be benchmark output without gctrace'],
  [
    /^(?:[A-Za-z]\w{0,100}_[\w:]{1,100}(?:\{[^\n]{0,2000}\})? [\d.e+-]+(?: \d+)?\r?\n){2}/m,
    "it seems to be metrics, but has none of Go's that GC Lab knows; bring go_memstats_* or /debug/vars",
  ],
  [
    /\b(?:heap_?(?:alloc|inuse|sys)|next_?gc|num_?gc)\b/i,
    'it names figures of MemStats, but not in a form that GC Lab reads; bring /debug/vars, or print MemStats with %+v',
  ],
];

export function noCyclesMessage(start: string, damagedLines: number[]): string {
  const seems =
    damagedLines.length > 0
      ? `line ${damagedLines[0]} looks like one, but is cut off or damaged`
      : (LOOKALIKES.find(([pattern]) => pattern.test(start))?.[1] ??
        'it seems to be text or an application log without gctrace');
  return `no GC cycles found: ${seems}. ${HOW_TO_RECORD}`;
}
