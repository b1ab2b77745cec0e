import { expect, test } from 'vitest';
import { MiB } from '../base/units';
import { expectNear, flow, kindsOf, madeLog, steady, workload } from '../testing';
import { gctraceText, printedCycles } from './gctrace/print';
import { evidenceOf, readerFor, recognisedReader } from './registry';
import { sniff } from './sniff';

const line = (n, at, heap) =>
  `gc ${n} @${at}s 1%: 0.10+10+0.10 ms clock, 0.40+2/10/8+0.40 ms cpu, ${heap} MB, 41 MB goal, 1 MB stacks, 0 MB globals, 4 P\n`;

function read(text) {
  const intake = readerFor(text).open('input');
  intake.push(new TextEncoder().encode(text));
  return intake.finish();
}

test('a log is known by its content, and one that opens with other text still reaches its reader', () => {
  expect(sniff('a.yaml', line(1, 1, '4->4->1'))).toBe('evidence');
  expect(recognisedReader('starting up')).toBeUndefined();
  expect(readerFor('starting up').noun).toBe('a gctrace log');
});

test("a log's observations carry its resolution, and a gap is only a lower bound", () => {
  const { runs, warnings } = read(
    line(7, '1.000', '38->40->20') + line(8, '2.000', '37->41->20') + line(11, '5.000', '38->40->20'),
  );
  const { observations: seen, fromProcessStart, limitIsKnown } = evidenceOf(runs[0]);
  expect([warnings.length, fromProcessStart, limitIsKnown]).toEqual([1, false, false]);
  expect(seen[1]).toMatchObject({
    markedBytes: { low: 20 * MiB, value: 20.5 * MiB, high: 21 * MiB },
    before: {
      seconds: expect.closeTo(0.99),
      allocatedBytes: { low: 16 * MiB, value: 17 * MiB, high: 18 * MiB },
    },
    marking: { cpu: expect.closeTo(0.02), allocatedBytes: { value: 4 * MiB } },
  });
  expect(seen[2]).toMatchObject({
    cycles: 3,
    before: { allocatedBytes: { value: expect.closeTo(59 * MiB, -5), high: Infinity } },
  });
});

test('a simulated run is no evidence', () =>
  expect(() => evidenceOf(flow(workload([])))).toThrow(/is simulated/));

test('under gcstoptheworld the stall is printed as marking, and read back as a pause', () => {
  const run = flow(steady({ rate: '900MiB/s' }), { gcstoptheworld: 1 });
  const printed = gctraceText(printedCycles(run));
  expect(printed).toMatch(/: 0\+[\d.]+\+0 ms clock/);
  const [log] = read(printed).runs;
  expect(log.settings.gcstoptheworld).toBe(1);
  expectNear(log.summary.maxPauseSeconds, run.summary.maxPauseSeconds, 0.1);
  expect(read(gctraceText(flow(steady()).cycles)).runs[0].settings.gcstoptheworld).toBeNull();
});

test('GC that takes a tenth of the processors from the program is costly, and idle marking is not', () => {
  const kinds = (cpu) =>
    kindsOf(
      madeLog(4, (index) => ({ at: 50 + index * 0.2, clock: 100, cpu, heap: '180->200->100', goal: 200 })),
    );
  expect([kinds('10/100/0'), kinds('0/30/250')]).toEqual([['costly-gc'], []]);
});
