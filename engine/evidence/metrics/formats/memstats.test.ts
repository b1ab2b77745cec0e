import { describe, expect, test } from 'vitest';
import { MiB } from '../../../base/units';
import { lastSnapshot, readMetrics, recorded, START } from '../../../testing/metrics';
import { readerFor } from '../../registry';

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
    expect(lastSnapshot(text)).toMatchObject({ heapBytes: 3 * MiB, memoryBytes: 8 * MiB, cycles: 4 }),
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
