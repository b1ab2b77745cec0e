import { describe, expect, test } from 'vitest';
import { GiB, MiB } from '../base/units';
import { parseGctrace } from '../evidence/gctrace/log-reader';
import { uncheckedIfCalm } from '../present/unchecked';
import { flow, steady } from '../testing';
import { readMetrics, scrapeText, seriesRun, serviceAt } from '../testing/metrics';

const severityOf = (run, kind) => run.findings.find((finding) => finding.kind === kind)?.severity;
const snapshot = (options) => readMetrics(scrapeText(serviceAt(6000, options))).run;

/** A log on 16 Ps, from cycle 50. Times are in ms, and sizes in MiB. */
function logOf(cycles) {
  const lines = cycles.map(({ live = 300, mark = 20, assists = 0, isTimer = false }, index) => {
    const sizes = `${2 * live}->${2 * live}->${live} MB, ${2 * live} MB goal`;
    const times = `0.05+${mark}+0.05 ms clock, 0.8+${assists}/${4 * mark}/0+0.8 ms cpu`;
    return `${isTimer ? 'GC forced\n' : ''}gc ${50 + index} @${900 + index * (isTimer ? 125 : 10)}.000s 0%: ${times}, ${sizes}, 16 P\n`;
  });
  return parseGctrace(lines.join('')).runs[0];
}

test.each([
  ['fill half of the Ps in each cycle', [160, 160, 160, 160], 20, 'warning'],
  ['fill a tenth of them', [32, 32, 32, 32], 20, undefined],
  ['fill half in one cycle of four', [0, 0, 160, 0], 20, undefined],
  ['fill half for a millisecond', [8, 8, 8, 8], 1, undefined],
])('assists that are nothing on average and %s', (_, all, mark, severity) => {
  expect(severityOf(logOf(all.map((assists) => ({ assists, mark }))), 'assist-heavy')).toBe(severity);
});

test.each([
  [1.5, 'warning'],
  [0.2, undefined],
])("assists that do %d times the workers' marking show in the CPU classes", (ratio, severity) => {
  const run = snapshot({
    go_cpu_classes_gc_total_cpu_seconds_total: 40 * (1 + ratio),
    go_cpu_classes_gc_mark_idle_cpu_seconds_total: 0,
    go_cpu_classes_gc_mark_assist_cpu_seconds_total: 40 * ratio,
  });
  expect(severityOf(run, 'assist-heavy')).toBe(severity);
});

test.each([
  [[100, 195, 380], 'warning'],
  [[100, 100, 100, 100, 100, 100, 100, 100, 100, 100, 100, 100, 190, 370], 'warning'],
  [[2, 4, 8], undefined],
  [[100, 195], undefined],
  [[400, 100, 195, 380], undefined],
])('a live heap of %j MiB', (sizes, severity) => {
  expect(severityOf(logOf(sizes.map((live) => ({ live }))), 'live-heap-growing')).toBe(severity);
});

describe('timer cycles', () => {
  test.each([
    [3000, 'warning'],
    [30, 'note'],
  ])('of %d ms are a %s', (mark, severity) => {
    expect(severityOf(logOf([1, 2, 3].map(() => ({ mark, isTimer: true }))), 'periodic-cycles')).toBe(
      severity,
    );
  });

  test.each([
    [8 * GiB, 5e7, 'warning'],
    [8 * GiB, 1e5, 'note'],
    [100 * MiB, 1e6, 'note'],
  ])('in metrics, over %d bytes in %d objects, are a %s', (live, objects, severity) => {
    const run = seriesRun({ live, rate: 1e5, go_memstats_heap_objects: objects });
    expect(severityOf(run, 'periodic-cycles')).toBe(severity);
  });
});

test.each([
  [1500, 'warning'],
  [260, 'note'],
  [100, undefined],
])('%d MiB of idle pages, beside a goal of 200 MiB, as a past peak', (idle, severity) => {
  const run = snapshot({
    go_memstats_heap_inuse_bytes: 200 * MiB,
    go_memstats_heap_idle_bytes: idle * MiB,
    go_memstats_heap_released_bytes: idle * MiB,
  });
  expect(severityOf(run, 'past-peak')).toBe(severity);
});

describe('holes', () => {
  const withHeap = (heap, inUse) => ({
    go_memstats_heap_alloc_bytes: heap * MiB,
    go_memstats_heap_inuse_bytes: inUse * MiB,
    go_memstats_heap_idle_bytes: 0,
    go_memstats_sys_bytes: (inUse + 12) * MiB,
  });

  test.each([
    ['in a heap that is nearly full', 190, 290, 'warning'],
    ['just after a sweep, which may be filled', 105, 200, 'note'],
    ['that are small', 190, 210, undefined],
  ])('%s', (_, heap, inUse, severity) => {
    expect(severityOf(snapshot(withHeap(heap, inUse)), 'fragmented-heap')).toBe(severity);
  });

  test('that each cycle fills again are no finding in a series', () => {
    const run = seriesRun((seconds) => withHeap(serviceAt(seconds).go_memstats_heap_alloc_bytes / MiB, 202));
    expect(severityOf(run, 'fragmented-heap')).toBeUndefined();
  });

  test('are found in a workload', () => {
    expect(severityOf(flow(steady({ top: { holes: '64MiB' } })), 'fragmented-heap')).toBe('warning');
  });
});

test('a run with no warning says what its kind of evidence could not show', () => {
  expect(uncheckedIfCalm(logOf([{}, {}, {}]))).toMatch(/RSS, holes and earlier peaks.*beyond 3 cycles/);
  const ofMetrics = uncheckedIfCalm(snapshot());
  expect(ofMetrics).toMatch(/GC CPU, assists.*growth of the live heap/);
  expect(ofMetrics).not.toMatch(/RSS|holes/);
  expect(uncheckedIfCalm(logOf([{ live: 100 }, { live: 200 }, { live: 400 }]))).toBeNull();
});
