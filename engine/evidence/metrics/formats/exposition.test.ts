import { describe, expect, test } from 'vitest';
import { MiB } from '../../../base/units';
import { ledgerTotal } from '../../../run/ledger';
import { lastSnapshot, readMetrics, recorded, scrapeText, serviceAt } from '../../../testing/metrics';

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
  ])('is read with %s', (_, text, expected) => expect(lastSnapshot(text)).toMatchObject(expected));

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

test("metrics with no goal, or under MemStats' own names, show what is there", () => {
  const collector = readMetrics(
    'otelcol_process_memory_rss 9000\notelcol_process_runtime_heap_alloc_bytes 5000\n',
  ).run;
  expect(collector.summary).toMatchObject({ peakRssBytes: 9000, peakHeapBytes: 5000 });
  const { metrics } = readMetrics('runtime_MemStats_HeapAlloc 5000\nruntime_MemStats_NextGC 8000\n').run;
  expect(metrics.snapshots[0]).toMatchObject({ heapBytes: 5000, goalBytes: 8000 });
});
