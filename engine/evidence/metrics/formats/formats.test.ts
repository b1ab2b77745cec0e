import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { MiB } from '../../../base/units';
import { ledgerTotal } from '../../../run/ledger';
import {
  every,
  rangeText,
  readMetrics,
  scrapeText,
  seriesOf,
  serviceAt,
  START,
} from '../../../testing/metrics';
import { readerFor } from '../../registry';

const recorded = (name) => readFileSync(`bench/truth/policy-1.26-2p/${name}`, 'utf8');
const last = (text) => readMetrics(text).run.metrics.snapshots.at(-1);

describe('a scrape', () => {
  test('gives settings, figures and a ledger that adds up to RSS, and leaves the rest unknown', () => {
    const { settings, summary, samples } = readMetrics(recorded('scrape.prom')).run;
    expect(settings).toMatchObject({ gogc: 100, gomemlimit: 'off', gomaxprocs: 2 });
    expect(summary).toMatchObject({
      cycles: 22,
      peakMemoryBytes: 135625000 - 3940352,
      peakRssBytes: 165666816,
      gcCpuSeconds: null,
      gcCpuShare: null,
      assistCpuSeconds: null,
      p99PauseSeconds: null,
    });
    expect(ledgerTotal(samples[0].ledger)).toBe(165666816);
    // The same run's log says 55 MB.
    expect(Math.floor(summary.peakLiveBytes / MiB)).toBe(55);
  });

  test.each([
    [
      'GOGC=off',
      'go_gc_gogc_percent 1.8446744073709552e+19\ngo_memstats_next_gc_bytes 1.8e+19\ngo_memstats_alloc_bytes 5\n',
      { gogc: 'off', goalBytes: null },
    ],
    [
      'a fraction that is no longer filled in',
      'go_memstats_gc_cpu_fraction 0\ngo_memstats_alloc_bytes 5\n',
      { gcCpuFraction: null },
    ],
    [
      'a prefix, and no _total',
      'shop_go_gc_heap_allocs_bytes 9\nshop_go_gc_heap_goal_bytes 5\n',
      { allocatedBytes: 9, goalBytes: 5 },
    ],
    [
      "another process's RSS",
      'redis_process_resident_memory_bytes 7\nprocess_resident_memory_bytes 8\ngo_memstats_alloc_bytes 5\n',
      { rssBytes: 8 },
    ],
    [
      'VictoriaMetrics',
      'go_memstats_heap_alloc_bytes{a="x y", b="}"} 5\ngo_gomaxprocs{a="x y", b="}"} 6\ngo_memlimit_bytes{a="x y", b="}"} 900\n',
      { procs: 6, gomemlimit: 900, gogc: null },
    ],
    [
      'OpenTelemetry',
      'go_memory_used_bytes{go_memory_type="stack",otel_scope_name="r"} 2\ngo_memory_used_bytes{go_memory_type="other",otel_scope_name="r"} 30\ngo_config_gogc_percent{otel_scope_name="r"} 50\n',
      { memoryBytes: 32, gogc: 50, gomemlimit: 'off', cycles: null },
    ],
    [
      'names with dots',
      '# TYPE "go.memory.gc.goal" gauge\n{"go.memory.gc.goal","otel.scope.name"="r"} 40\n',
      { goalBytes: 40 },
    ],
    [
      "OpenTelemetry's older set",
      'process_runtime_go_mem_heap_alloc_bytes 5\nprocess_runtime_go_gc_count_total 3\n',
      { heapBytes: 5, cycles: 3 },
    ],
    [
      'OpenMetrics',
      'go_memstats_alloc_bytes 5.0 1800000000.5\ngo_gc_duration_seconds{quantile="1.0"} 0.25 1800000000.5\n# EOF\n',
      { maxPauseSeconds: 0.25 },
    ],
  ])('is read with %s', (_, text, expected) => expect(last(text)).toMatchObject(expected));

  test('that is cut in a value leaves that value out, and says so', () => {
    const { run, warnings } = readMetrics(
      'go_memstats_alloc_bytes 5\ngo_memstats_sys_bytes oops\ngo_memstats_next_gc_bytes 1.17',
    );
    expect(run.metrics.snapshots[0].goalBytes).toBeNull();
    expect(warnings).toEqual([
      expect.stringMatching(/^line 3 .* cut short/),
      expect.stringMatching(/from line 2/),
    ]);
  });

  test('of another language is refused', () =>
    expect(() =>
      readMetrics('# TYPE jvm_threads gauge\njvm_threads 4\nprocess_resident_memory_bytes 8\n'),
    ).toThrow(/none of Go's heap figures/));

  test('and a later one give rates, in one file or two', () => {
    const pages = [1000, 1300].map((seconds) => scrapeText(serviceAt(seconds)));
    for (const { runs } of [readMetrics(...pages.toReversed()), readMetrics(pages.join(''))])
      expect(runs.map(({ summary }) => [summary.cycles, summary.allocatedBytes])).toEqual([
        [65, 300 * 20 * MiB],
      ]);
  });
});

describe('a MemStats', () => {
  const vars = recorded('vars.json');

  test('from expvar dates its cycles and tells GOMAXPROCS, and its command line is not kept', () => {
    const { run } = readMetrics(vars);
    expect(vars).toContain('s3cr3t');
    expect(JSON.stringify(run)).not.toContain('s3cr3t');
    expect([
      run.summary.cycles,
      run.settings.gomaxprocs,
      run.settings.gogc,
      run.summary.peakRssBytes,
    ]).toEqual([22, 2, null, null]);
    expect(run.metrics.cycleEnds.at(-1)).toMatchObject({
      n: 22,
      seconds: expect.closeTo(10.729, 3),
      pauseSeconds: expect.closeTo(199777e-9, 9),
    });
  });

  test('has its newest cycle in the middle of a ring that has gone round', () => {
    const ends = Array.from({ length: 256 }, (_, slot) => (START + slot + (slot < 44 ? 256 : 0)) * 1e9);
    const text = JSON.stringify({
      memstats: { HeapAlloc: 5, PauseNs: ends.map(() => 1000), PauseEnd: ends, NumGC: 300, EnableGC: true },
    });
    const { cycleEnds } = readMetrics(text).run.metrics;
    expect([cycleEnds[0].n, cycleEnds.at(-1).n, Math.round(cycleEnds.at(-1).seconds)]).toEqual([
      45, 300, 255,
    ]);
  });

  test("is not confused by a program's own variables, or by BySize", () => {
    const text =
      '{"cmdline": ["x", "NumGC=9"], "memstats": {"HeapAlloc":5,"Mallocs":7,"NumGC":2,"BySize":[{"Size":8,"Mallocs":3,"Frees":1}]}, "mine": {"NumGC": 99, "Sys": 1}}';
    expect(readMetrics(text).run.metrics.snapshots).toMatchObject([
      { cycles: 2, allocatedObjects: 7, sysBytes: null },
    ]);
  });

  test.each([
    [
      '%+v',
      '{Alloc:3145728 Sys:9437184 HeapAlloc:3145728 HeapReleased:1048576 NumGC:4 BySize:[{Size:0 Mallocs:0 Frees:0}]}',
    ],
    ['%#v', 'runtime.MemStats{Sys:0x900000, HeapAlloc:0x300000, HeapReleased:0x100000, NumGC:0x4}'],
    ['units', 'Alloc = 3 MiB\tTotalAlloc = 8 MiB\tSys = 9 MiB\tHeapReleased = 1 MiB\tNumGC = 4\n'],
    ['groups of digits', 'HeapAlloc: 3,145,728\nSys: 9,437,184\nHeapReleased: 1,048,576\nNumGC: 4\n'],
    [
      "a text profile's footer",
      '# runtime.MemStats\n# Sys = 9437184\n# HeapAlloc = 3145728\n# HeapReleased = 1048576\n# Stack = 1 / 2\n# NumGC = 4\n',
    ],
  ])('is read as printed with %s', (_, text) =>
    expect(last(text)).toMatchObject({ heapBytes: 3 * MiB, memoryBytes: 8 * MiB, cycles: 4 }),
  );

  test('that is cut short keeps what it has, and its cycles are unknown, not 0', () => {
    const { run, warnings } = readMetrics(vars.slice(0, vars.indexOf('"NextGC":') + 12));
    expect([run.summary.peakHeapBytes, run.summary.cycles, run.metrics.snapshots[0].goalBytes]).toEqual([
      105569272,
      null,
      null,
    ]);
    expect(warnings).toEqual([expect.stringContaining('ends in the value of NextGC')]);
  });

  test('is the same with its keys sorted, and in a fence', () => {
    const sorted = JSON.stringify(
      JSON.parse(vars),
      (_, value) =>
        value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value,
      2,
    );
    expect(readMetrics(`\`\`\`json\n${sorted}\n\`\`\`\n`).run).toEqual(readMetrics(vars).run);
  });

  test('between gctrace lines leaves the file a log', () =>
    expect(readerFor('HeapAlloc = 5\ngc 1 @0.1s 1%: 0+1+0 ms clock').noun).toBe('a gctrace log'));
});

describe('a range query', () => {
  const pod = (name, options) =>
    seriesOf({ namespace: 'shop', pod: name }, every(15, 600, 1200), (seconds) =>
      serviceAt(seconds, options),
    );
  const limit = (labels, name, value) => ({
    metric: { __name__: name, namespace: 'shop', ...labels },
    values: [[START, String(value)]],
  });

  test('counts over its own time', () =>
    expect(readMetrics(recorded('range.json')).run.summary).toMatchObject({
      cycles: 15,
      wallSeconds: 11,
      peakRssBytes: 165666816,
    }));

  test("has a run for each pod, with its own container's limits", () => {
    const { runs, warnings } = readMetrics(
      rangeText(
        ...['a', 'b', 'c'].map((name) => pod(name)),
        limit({ pod: 'a', container: 'api' }, 'container_spec_memory_limit_bytes', 240 * MiB),
        limit({ pod: 'a', container: 'POD' }, 'container_spec_memory_limit_bytes', 1),
        limit({ pod: 'a', container: '' }, 'container_spec_memory_limit_bytes', 2),
        limit({ pod: 'a', container: 'api' }, 'container_spec_cpu_quota', 150000),
        limit({ pod: 'a', container: 'api' }, 'container_spec_cpu_period', 100000),
        limit({ pod: 'b', container: 'api', resource: 'cpu' }, 'kube_pod_container_resource_limits', 2),
        limit({ pod: 'b', container: 'api' }, 'container_spec_memory_limit_bytes', 0),
        ...['api', 'proxy'].map((container) =>
          limit({ pod: 'c', container }, 'container_spec_memory_limit_bytes', 5),
        ),
      ),
    );
    expect(runs.map(({ name, metrics }) => [name, ...Object.values(metrics.container)])).toEqual([
      ['metrics a', 240 * MiB, 1.5],
      ['metrics b', null, 2],
      ['metrics c', null, null],
    ]);
    expect(runs[0].findings.map(({ kind }) => kind)).toEqual(['near-container-limit']);
    expect(warnings).toEqual([expect.stringContaining('pod c has 2 containers')]);
  });

  test('is split at a restart, drops what Prometheus repeats, and reports gaps and NaN', () => {
    const times = [...every(15, 600, 1500), ...every(15, 1800, 2100)];
    const at = (seconds) =>
      seconds <= 1200
        ? serviceAt(Math.min(seconds, 1005), seconds === 750 ? { process_resident_memory_bytes: NaN } : {})
        : serviceAt(seconds - 1200, { start: START + 1200 });
    const { runs, warnings } = readMetrics(rangeText(seriesOf({ instance: 'a:1' }, times, at)));
    expect(runs.map(({ name, summary }) => [name, summary.wallSeconds])).toEqual([
      ['metrics a:1 (process 1)', 405],
      ['metrics a:1 (process 2)', 885],
    ]);
    expect(warnings).toEqual([
      expect.stringContaining('1 value that is NaN'),
      expect.stringContaining('restarted once'),
      expect.stringContaining('1 gap'),
    ]);
  });

  test.each([
    [
      '{"status":"error","errorType":"bad_data","error":"parse error"}',
      'an error from Prometheus: parse error',
    ],
    [rangeText({ metric: { pod: 'a' }, values: [[1, '2']] }), "without a metric's name"],
    [rangeText(pod('a')).slice(0, 300), 'cut short or damaged'],
  ])('that is of no use says why (%#)', (text, message) => expect(() => readMetrics(text)).toThrow(message));
});

describe("Grafana's CSV", () => {
  const ROWS = [
    ['2026-01-31 14:05:00', 200, 1000],
    ['2026-01-31 14:06:00', 202, 2200],
    ['2026-01-31 14:07:00', 201, 3400],
  ];
  const table = (header, cells, end = '\r\n') => [header, ...ROWS.map(cells)].join(end);

  test.each([
    [
      'series as legends',
      table(
        '"Time","go_memstats_next_gc_bytes{pod=""a""}","{__name__=""go_memstats_alloc_bytes_total"", pod=""a""}"',
        ([at, goal, all]) => `${at},${goal * MiB},${all * MiB}`,
      ),
    ],
    [
      'formatted data for Excel',
      table(
        'sep=,\r\n"Time","a - next gc","a - Total Alloc"',
        ([at, goal, all]) => `${at},${goal} MiB,"${all.toLocaleString('en-US')} MiB"`,
      ),
    ],
    [
      'a rate, and times in milliseconds',
      table('Time,next gc,alloc rate', ([at, goal]) => `${Date.parse(`${at}Z`)},${goal * MiB},20 MiB/s`),
    ],
    [
      'semicolons and decimal commas',
      table('Time;NextGC;TotalAlloc', ([at, goal, all]) => `${at};${goal},0 MiB;${all},00 MiB`),
    ],
    [
      'a row for each value',
      table(
        'Series;Time;Value',
        ([at, goal, all]) =>
          `next gc;${at.replace(' ', 'T')}+01:00;${goal * MiB}\ntotal alloc;${at.replace(' ', 'T')}+01:00;${all * MiB}`,
        '\n',
      ),
    ],
  ])('is read with %s', (_, text) => {
    const { runs, warnings } = readMetrics(text);
    expect([runs.length, warnings]).toEqual([1, []]);
    expect(runs[0].summary).toMatchObject({
      wallSeconds: 120,
      allocatedBytes: 2400 * MiB,
      cycles: null,
      peakHeapBytes: null,
    });
    expect(runs[0].metrics.snapshots[1].goalBytes).toBe(202 * MiB);
  });

  test('names the columns that it cannot tell, and those that it needs', () => {
    expect(() =>
      readMetrics(table('Time,memory,sum(go_memstats_next_gc_bytes)', ([at]) => `${at},1,2`)),
    ).toThrow(/"memory" and "sum\(go_memstats_next_gc_bytes\)".*needs go_memstats_next_gc_bytes/);
    expect(readMetrics(table('Time,next gc,heap', ([at]) => `${at},1,`)).warnings).toEqual([
      expect.stringContaining('left out "heap"'),
    ]);
  });

  test('leaves out a counter that is rounded too far to give a rate', () =>
    expect(
      readMetrics(table('Time,next gc,total alloc', ([at]) => `${at},200 MiB,5.40 TiB`)).warnings,
    ).toEqual([expect.stringContaining('rounded too coarsely')]));

  test('names the row of a bad cell or time', () => {
    expect(() => readMetrics('Time,next gc\n2026-01-31 14:05:00,1\n2026-01-31 14:06:00,lots')).toThrow(
      'row 3, "next gc": "lots"',
    );
    expect(() => readMetrics('Time,next gc\n01/02/2026 14:05,1')).toThrow(
      'row 2: "01/02/2026 14:05" is not a time',
    );
  });
});

test("a unit in a CSV's heading scales its plain cells, and names no pod", () => {
  const { run } = readMetrics(
    'Time,next gc (MiB),heap alloc [MB]\n2026-01-31 14:05:00,1200,900\n2026-01-31 14:05:15,1200,1 GB\n',
  );
  expect(run.name).toBe('metrics');
  expect(run.metrics.snapshots.map(({ goalBytes, heapBytes }) => [goalBytes, heapBytes])).toEqual([
    [1200 * MiB, 9e8],
    [1200 * MiB, 1e9],
  ]);
});

test('a pod with no figures of the heap is named as left out', () => {
  const times = every(15, 600, 660);
  const lacking = seriesOf({ pod: 'b' }, times, () => ({ process_resident_memory_bytes: 2 ** 30 }));
  const { runs, warnings } = readMetrics(
    rangeText(
      seriesOf({ pod: 'a' }, times, (seconds) => serviceAt(seconds)),
      lacking,
    ),
  );
  expect([runs.length, warnings]).toEqual([1, [expect.stringContaining('left out "b"')]]);
});
