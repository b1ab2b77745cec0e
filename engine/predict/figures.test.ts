import { describe, expect, test } from 'vitest';
import { recommend } from '../advise/recommend';
import { GiB, MiB } from '../base/units';
import { adviceHeadline } from '../present/advice-text';
import { expectNear, flow, logOf, steady } from '../testing';
import { seriesRun, UNNAMED_SETTINGS } from '../testing/metrics';
import { fittedSubject, fitWorkload, predict } from './from-run';
import { playSubject } from './play-subject';

const subjectOf = (dashboard, options = {}, run = null) =>
  fittedSubject({ name: 'figures' }, fitWorkload(run, { dashboard, ...options }));
const kinds = (warnings) => warnings.map(({ kind }) => kind);
const unknowns = ({ basis }) => basis.candidates.map(({ unknown }) => unknown);

describe('figures alone', () => {
  test('predict what the program behind them does at another GOGC', () => {
    const workload = steady({
      live: '200MiB',
      rate: '600MiB/s',
      phase: { duration: '1m' },
      top: { outsideMemory: '20MiB' },
    });
    const [today, real] = [100, 300].map((gogc) => flow(workload, { gogc }).summary);
    const subject = subjectOf({
      rssBytes: today.peakRssBytes,
      liveBytes: today.peakLiveBytes,
      cyclesPerMinute: (60 * today.cycles) / today.wallSeconds,
      gcCpuShare: today.gcCpuShare,
    });
    const { usual } = playSubject({ ...subject, settings: { gogc: 300 } }).prediction.outlook;
    expectNear(usual.peakRssBytes, real.peakRssBytes, 0.08);
    expectNear(usual.gcCpuShare, real.gcCpuShare, 0.25);
  });

  test('with only an RSS, get a guard that leaves GOGC alone, and are asked for the live heap', () => {
    const [tight, roomy] = [512 * MiB, 2 * GiB].map((maxMemoryBytes) =>
      recommend(subjectOf({ rssBytes: 498 * MiB }), { maxMemoryBytes }),
    );
    expect([adviceHeadline(tight), tight.snippets.shell]).toEqual([
      'Tight. Keep what you have.',
      '# Change nothing.',
    ]);
    expect([roomy.verdict, roomy.snippets.shell]).toEqual([
      'safe',
      expect.stringMatching(/^export GOMEMLIMIT=\d+MiB$/),
    ]);
    expect(roomy.warnings[0]).toEqual({
      kind: 'live-unknown',
      message: expect.stringContaining('would tell most'),
    });
  });

  test('take a share of CPU to be of the quota', () => {
    const dashboard = { liveBytes: 200 * MiB, cyclesPerMinute: 100, gcCpuShare: 0.1 };
    const subject = subjectOf(dashboard, { machine: { gomaxprocs: 16, cpuQuota: 2 } });
    expectNear(playSubject(subject).prediction.outlook.usual.gcCpuShare, 0.1, 0.03);
  });

  test('never hand out a guessed GOGC as the one to keep', () => {
    const dashboards = [{ rssBytes: 450 * MiB }, { goalBytes: 440 * MiB }];
    for (const dashboard of dashboards) {
      const advice = recommend(subjectOf({ ...dashboard, liveBytes: 350 * MiB }), {
        maxMemoryBytes: 4 * GiB,
      });
      expect(advice.snippets.shell).toMatch(/^export GOMEMLIMIT=\d+MiB$/);
      expect(advice.warnings.map(({ message }) => message).join()).toContain('A limit or a ballast');
    }
  });

  test.each([
    [{ liveBytes: 200 * MiB, goalBytes: 900 * MiB }, 'leave GOGC out'],
    [{ liveBytes: 200 * MiB, goalBytes: 250 * MiB }, 'give the recorded GOMEMLIMIT'],
    [{ liveBytes: 800 * MiB, rssBytes: 100 * MiB }, 'is above RSS'],
    [{ liveBytes: 200 * MiB, cyclesPerMinute: 1 / 60, gcCpuShare: 0.5 }, 'far too long'],
  ])('that no one program can have are refused: %o', (dashboard, cause) => {
    expect(() => subjectOf(dashboard, { recorded: { gogc: 100 } })).toThrow(cause);
  });

  test('are refused with no size, or with a live heap above the goal', () => {
    expect(() => subjectOf({ gcCpuShare: 0.1 })).toThrow('need a size');
    expect(() => subjectOf({ liveBytes: GiB, goalBytes: 500 * MiB })).toThrow('swapped');
  });
});

describe('a figure beside other evidence', () => {
  test('settles the GC CPU that metrics only guess', () => {
    const [guessed, given] = [{}, { gcCpuShare: 0.003 }].map((dashboard) =>
      subjectOf(dashboard, {}, seriesRun()),
    );
    expect([guessed, given].map((subject) => unknowns(subject).includes('cpu-unknown'))).toEqual([
      true,
      false,
    ]);
    expectNear(playSubject(given).prediction.outlook.usual.gcCpuShare, 0.003, 0.03);
  });

  test('gives the GOGC that metrics lack, by the live heap', () => {
    const run = seriesRun({ gogc: 300, ...UNNAMED_SETTINGS, go_gc_duration_seconds_count: undefined });
    const subject = subjectOf({ liveBytes: 100 * MiB }, {}, run);
    expect([subject.basis.recorded.gogc, unknowns(subject).includes('live-unknown')]).toEqual([300, false]);
  });

  test("raises a log's peak, or says that it was not used", () => {
    const log = logOf(flow(steady()).cycles.slice(5));
    const [higher, lower] = [200, 20].map(
      (mib) => predict(log, {}, { dashboard: { liveBytes: mib * MiB } }).prediction,
    );
    expectNear(higher.outlook.peak.peakHeapBytes, 400 * MiB, 0.08);
    expect(lower.basis.caveats.join()).toContain('The live heap given, 20 MiB, is under');
  });
});

test('an unknown is a warning only where it changes the advice', () => {
  const subject = subjectOf({}, {}, seriesRun({ rate: 200 * MiB }));
  const [free, budgeted] = [{}, { maxGcCpuShare: 0.03 }].map((more) =>
    recommend(subject, { ...more, ...(more.maxGcCpuShare ? {} : { maxMemoryBytes: 2 * GiB }) }),
  );
  expect([kinds(free.warnings), kinds(free.footnotes), kinds(budgeted.warnings)]).toEqual([
    [],
    ['cpu-unknown'],
    ['cpu-unknown'],
  ]);
});

test('a CPU budget raises GOGC for a growing heap only under a limit', () => {
  const adviceOn = (collector) => {
    const allocations = [
      { name: 'leak', rate: '20MiB/s', size: 256, pointers: 0.25, lifetime: 'forever' },
      { name: 'garbage', rate: '400MiB/s', size: '2KiB', pointers: 0 },
    ];
    const run = flow(JSON.stringify({ phases: [{ duration: '20s', allocations }] }), { collector });
    const subject = subjectOf({}, { recorded: { collector } }, logOf(run.cycles));
    return recommend(subject, { maxGcCpuShare: run.summary.gcCpuShare / 3 });
  };
  const [guarded, old] = ['go1.24', 'go1.18'].map(adviceOn);
  expect([guarded.settings.gogc > 100, typeof guarded.settings.gomemlimit]).toEqual([true, 'number']);
  expect([old.verdict, old.reasons]).toEqual(['unknown', [expect.stringContaining('still growing')]]);
});
