import { describe, expect, test } from 'vitest';
import { GiB, MiB } from '../base/units';
import { fitEvidence } from '../predict/fit';
import { inContainer, programOf } from '../predict/play-subject';
import { legendOf } from '../present/charts/spec';
import { heatMapChart } from '../present/charts/sweep-charts';
import { AXIS_PARSERS, gridOf } from '../run/axes';
import { DEFAULT_SETTINGS } from '../run/settings';
import { flow, kindsOf, steady } from '../testing';
import { evidence } from '../testing/evidence';
import { paretoFront, pointStatus } from './pareto';
import { judgedSummary, pointAt } from './point';
import { recommend } from './recommend';
import { snippetsOf } from './snippets';

const service = (live = '200MiB', rate = '400MiB/s') => steady({ live, rate, phase: { duration: '2m' } });
const subject = (workload = service(), settings = {}) => ({ name: 'w', workload, basis: null, settings });

describe('sweeps', () => {
  test.each([
    ['gogc', '50, 100,off', [50, 100, 'off']],
    ['gogc', '50..200:50', [50, 100, 150, 200]],
    ['gogc', '25..400:x2,100', [25, 50, 100, 200, 400]],
    ['gogc', '100..800', [100, 200, 300, 400, 500, 600, 700, 800]],
    ['gomemlimit', 'off,1GiB..2GiB:512MiB', ['off', GiB, 1.5 * GiB, 2 * GiB]],
  ])('--%s %s', (axis, text, values) => expect(AXIS_PARSERS[axis](text)).toEqual(values));

  test.each([
    ['400..50', /lower number/],
    ['1..9:0', /never reaches/],
    ['0..9:x2', /never reaches/],
    ['1..9000000:1', /limit is 100,000/],
    ['50,,9', /not a GOGC/],
  ])('%s is refused', (text, message) => expect(() => AXIS_PARSERS.gogc(text)).toThrow(message));

  const program = programOf(inContainer(subject(), GiB));
  const points = gridOf(DEFAULT_SETTINGS, {
    gogc: [50, 100, 800],
    gomemlimit: [200 * MiB, 600 * MiB, 'off'],
    collector: ['go1.26', 'go1.5'],
  }).map((settings) => pointAt(program, settings));

  test('a point is the run that those settings give', () => {
    expect(points[4].summary).toMatchObject({ cycles: flow(service(), points[4].settings).summary.cycles });
  });

  test('points that thrash, run out of memory or are refused say so, and stand out on the heat map', () => {
    expect([0, 4, 8, 9].map((index) => pointStatus(points[index]))).toEqual([
      'death spiral',
      '',
      'out of memory',
      expect.stringMatching(/^refused: go1.5 has no GOMEMLIMIT/),
    ]);
    expect(legendOf(heatMapChart(points.slice(0, 9))).map(({ label }) => label)).toEqual(
      expect.arrayContaining(['Death spiral', 'Out of memory']),
    );
  });

  test('nothing healthy beats a point of the Pareto front on both counts', () => {
    const front = paretoFront(points);
    const beats = (a, b) =>
      judgedSummary(a).peakMemoryBytes < judgedSummary(b).peakMemoryBytes &&
      a.steady.gcCpuShare < b.steady.gcCpuShare;
    expect(front.length).toBeGreaterThan(2);
    for (const point of points.filter((each) => pointStatus(each) === ''))
      expect(front.some((best) => beats(point, best))).toBe(false);
    expect(front.map(pointStatus).join('')).toBe('');
  });
});

describe('advice', () => {
  const advice = recommend(subject(), { maxMemoryBytes: GiB });

  test('leaves room in the container, and beats the rule of thumb', () => {
    expect(advice.settings.gomemlimit).toBe(921 * MiB);
    expect(advice.summary.gcCpuSeconds).toBeLessThan(advice.ruleOfThumb.summary.gcCpuSeconds / 2);
    expect(advice.ruleOfThumb.settings).toMatchObject({ gogc: 100, gomemlimit: 921 * MiB });
  });

  test('stops at the knee, however much memory there is', () => {
    const { settings } = recommend(subject(), { maxMemoryBytes: 64 * GiB });
    const share = (gogc) => flow(service(), { ...settings, gogc }).summary.gcCpuShare;
    expect(share(settings.gogc) - share(settings.gogc * 2)).toBeLessThan(0.0055);
    expect(share(Math.round(settings.gogc / 1.5)) - share(Math.round(settings.gogc / 0.75))).toBeGreaterThan(
      0.005,
    );
  });

  test('holds with 25% more, and says truly where the collector would thrash', () => {
    expect(flow(service('250MiB', '500MiB/s'), advice.settings).summary.peakMemoryBytes).toBeLessThan(
      0.95 * GiB,
    );
    const thrashes = (factor) =>
      kindsOf(flow(service(`${(advice.maxLiveBytes * factor) / MiB}MiB`), advice.settings)).includes(
        'death-spiral',
      );
    expect([thrashes(0.95), thrashes(1.08)]).toEqual([false, true]);
  });

  test('with only a CPU budget, it takes the least memory, and never GOGC=off without a limit', () => {
    const { settings, stressed } = recommend(subject(), { maxGcCpuShare: 0.02 });
    expect(stressed.summary.gcCpuShare).toBeLessThanOrEqual(0.02);
    expect(stressed.summary.gcCpuShare).toBeGreaterThan(0.017);
    expect(settings.gogc).not.toBe('off');
  });

  test('a collector without GOMEMLIMIT is tuned by GOGC alone', () => {
    const { settings, stressed } = recommend(subject(service(), { collector: 'go1.8' }), {
      maxMemoryBytes: GiB,
    });
    expect(settings.gomemlimit).toBe('off');
    expect(stressed.summary.peakMemoryBytes).toBeLessThanOrEqual(921 * MiB);
  });

  test.each([
    [{ maxMemoryBytes: 220 * MiB }, /The live heap alone is 21\d MiB/],
    [{ maxMemoryBytes: 400 * MiB, maxGcCpuShare: 0.005 }, /least GC CPU that is sure to fit in 400 MiB is/],
  ])('when nothing fits %o, it names a container that does', (budget, reason) => {
    const { settings, reasons } = recommend(subject(), budget);
    expect([settings, reasons[0]]).toEqual([null, expect.stringMatching(reason)]);
    const [, size, unit] = /container of ([\d.]+) ?(\w+) would do/.exec(reasons[1]);
    expect(
      recommend(subject(), { ...budget, maxMemoryBytes: size * { MiB, GiB }[unit] }).settings,
    ).not.toBeNull();
  });

  test('a pause budget that memory cannot buy says so', () => {
    expect(recommend(subject(), { maxMemoryBytes: GiB, maxPauseSeconds: 1e-6 }).reasons[0]).toMatch(
      /Pauses reach .* however much memory/,
    );
  });

  test("a pause budget below the log's own longest pause is refused", () => {
    const basis = { ...fitEvidence(evidence()).basis, longestPauseSeconds: 0.004 };
    const within = (maxPauseSeconds) =>
      recommend({ ...subject(), basis }, { maxMemoryBytes: GiB, maxPauseSeconds });
    expect(within(0.002)).toMatchObject({
      settings: null,
      reasons: [expect.stringMatching(/a pause of 4 ms/)],
    });
    expect(within(0.005).settings).not.toBeNull();
  });

  test('says when the run is too short to settle', () => {
    const short = steady({ live: '20MiB', rate: '50MiB/s', phase: { duration: '1s' } });
    expect(recommend(subject(short), { maxMemoryBytes: 2 * GiB }).reasons.join()).toMatch(
      /only \d cycles? at these settings/,
    );
    expect(advice.reasons.join()).not.toMatch(/a run that short/);
    expect(advice.warnings).toEqual([]);
  });

  test('names a leak, and promises no live heap above its own limit', () => {
    const leak =
      'phases: [{ duration: 10s, allocations: [{ rate: 50MiB/s, size: 1KiB, lifetime: forever }] }]';
    const { warnings, settings, maxLiveBytes } = recommend(subject(leak), { maxMemoryBytes: GiB });
    expect(warnings.map(({ kind }) => kind)).toEqual(['live-heap-growing']);
    expect(maxLiveBytes).toBeLessThan(settings.gomemlimit);
  });

  test('with no limit undoes the one that is set, where Go has one', () => {
    expect(snippetsOf(DEFAULT_SETTINGS)).toMatchObject({
      shell: 'export GOGC=100 GOMEMLIMIT=off',
      go: expect.stringContaining('SetMemoryLimit(math.MaxInt64)'),
    });
    expect(snippetsOf({ ...DEFAULT_SETTINGS, collector: 'go1.18' }).shell).toBe('export GOGC=100');
  });

  test('comes in each form to paste', () => {
    expect(snippetsOf({ gogc: 'off', gomemlimit: 1536 * MiB })).toEqual({
      shell: 'export GOGC=off GOMEMLIMIT=1536MiB',
      dockerfile: 'ENV GOGC=off GOMEMLIMIT=1536MiB',
      kubernetes: 'env:\n  - name: GOGC\n    value: "off"\n  - name: GOMEMLIMIT\n    value: "1536MiB"',
      go: 'debug.SetGCPercent(-1)\ndebug.SetMemoryLimit(1536 << 20)',
    });
  });
});
