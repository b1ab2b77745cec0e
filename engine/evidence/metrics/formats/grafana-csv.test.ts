import { describe, expect, test } from 'vitest';
import { MiB } from '../../../base/units';
import { readMetrics } from '../../../testing/metrics';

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
      'row 2: "01/02/2026 14:05" may have the day or the month first',
    );
    expect(() => readMetrics('Time,next gc\n1/13/2026 14:05,1\nnoon,1')).toThrow(
      'row 3: "noon" is not a time',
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

test.each([
  ['4 Nov 2026 23:59:30', '5 Nov 2026 0:00:30'],
  ['"Nov 4, 2026, 11:59:30 PM"', '"Nov 5, 2026, 12:00:30 AM"'],
  ['04-Nov-26 23:59:30', '05-Nov-26 00:00:30'],
  ['04.11.2026 23:59:30', '05.11.2026 00:00:30'],
  ['2026/11/4 23:59:30', '2026/11/5 0:00:30'],
])('a spreadsheet may write a time as %s', (first, second) => {
  const { run } = readMetrics(
    `TIME,GO_MEMSTATS_NEXT_GC_BYTES,GO_GC_HEAP_LIVE_BYTES\n${first},9,4\n${second},9,4\n`,
  );
  expect([run.metrics.originSeconds, run.metrics.snapshots[1].seconds, run.metrics.processes]).toEqual([
    Date.parse('2026-11-04T23:59:30Z') / 1000,
    60,
    1,
  ]);
});

test.each([
  ['12/11/2026 23:59', '13/11/2026 00:01'],
  ['11/12/26 23:59', '11/13/26 0:01'],
])('one date that can mean only one thing settles %s', (first, second) => {
  const { metrics } = readMetrics(`Time,next gc\n${first},9\n${second},9\n`).run;
  expect([metrics.originSeconds, metrics.snapshots[1].seconds]).toEqual([
    Date.parse('2026-11-12T23:59Z') / 1000,
    120,
  ]);
});

test('8 EiB is no limit', () =>
  expect(
    readMetrics('Time,next gc,gomemlimit\n2026-01-31 14:05:00,9 MiB,8 EiB\n').run.settings.gomemlimit,
  ).toBe('off'));
