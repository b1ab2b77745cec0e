import { describe, expect, test } from 'vitest';
import { sumOf } from '../../base/maths';
import { KiB, MiB } from '../../base/units';
import { exactly, truncated } from '../../evidence/observation';
import { markCpuSeconds } from '../../run/cycle';
import { DEFAULT_SETTINGS } from '../../run/settings';
import { collectorFor } from '../../runtime/collector/collector';
import { worldStopNs } from '../../runtime/costs';
import { expectNear } from '../../testing';
import { evidence, observation, observations } from '../../testing/evidence';
import { DEFAULT_COSTS } from '../../workload/costs';
import { fittedSubject } from '../from-run';
import { playSubject } from '../play-subject';
import { fitEvidence } from '.';
import { chooseBreakpoints } from './breakpoints';
import { correctMarkCost, fitPauseCost } from './costs';
import { draftWorkload } from './draft';
import { fitLimit } from './limit';
import { replay } from './replay';
import { fitRoots } from './roots';
import { SiteFitter } from './sites';
import { stepsOf, Totals } from './steps';

describe('steps', () => {
  test('are placed by bytes allocated, and leave out what was allocated during marking', () => {
    const steps = stepsOf(observations(3));
    expect(steps.map(({ position }) => position / MiB)).toEqual([40, 84, 128]);
    expect(steps[0].liveBytes).toBe(40 * MiB);
  });

  test('show the load by the processors that had time to mark', () => {
    const load = (idleCpu) =>
      new Totals(
        stepsOf(observations(3, () => ({ marking: { ...observation(0).marking, idleCpu } }))),
      ).cpuLoad(0, 3);
    expect([load(0), load(0.01), load(0.02)]).toEqual([1, 0.5, 0.25]);
  });
});

test('roots that are printed as 0 MB are found from the goals', () => {
  const coarse = (roots) =>
    observations(400, () => ({
      stackBytes: truncated(0, MiB),
      globalsBytes: truncated(0, MiB),
      goal: { bytes: exactly(88 * MiB + roots), source: 'gogc' },
    }));
  for (const real of [0.3 * MiB, 1.1 * MiB]) {
    const roots = fitRoots(coarse(real), 100);
    expectNear(roots.globalsBytes + roots.stackBytes(0), real, 0.03);
  }
});

test('breakpoints keep both ends and a lone peak', () => {
  const steps = stepsOf(observations(1000, (index) => (index === 377 ? { live: 200 * MiB } : {})));
  const breakpoints = chooseBreakpoints(steps, 12);
  expect(breakpoints).toHaveLength(12);
  expect(breakpoints).toEqual(expect.arrayContaining([0, 377, 999]));
});

test('a heap that is dear to mark is given small objects, and a cheap one large', () => {
  const fitter = new SiteFitter(collectorFor(DEFAULT_SETTINGS), DEFAULT_COSTS);
  expect([fitter.whole(5).size, fitter.whole(0.0001).size]).toEqual([32, 64 * KiB]);
});

test('pauses cost what they were seen to cost', () => {
  const modelled = 2 * 4 * worldStopNs(DEFAULT_COSTS, 4) * 1e-9;
  expect(
    fitPauseCost(
      observations(5, () => ({ pauseCpu: 3 * modelled })),
      4,
      DEFAULT_COSTS,
    ),
  ).toBeCloseTo(3);
});

test('the phases of an excerpt begin with a warm-up, and hold all the bytes seen', () => {
  const [warmUp, ...phases] = draftWorkload(evidence()).fitted.phases;
  expect(warmUp).toMatchObject({ warmUp: true, liveTo: 40 * MiB });
  expect(sumOf(phases, (phase) => phase.allocatedBytes)).toBe(30 * 44 * MiB);
  expect(draftWorkload(evidence({ fromProcessStart: true })).fitted.phases[0]).toMatchObject({
    warmUp: false,
    liveFrom: 0,
  });
});

test('once its cost is corrected, a replay marks for as long as the evidence did', () => {
  const marking = { ...observation(0).marking, cpu: 0.035 };
  const { fitted, phaseFitter } = draftWorkload(
    evidence({ observations: observations(30, () => ({ marking })) }),
  );
  const { cycles } = replay(correctMarkCost(fitted, phaseFitter));
  expectNear(sumOf(cycles, markCpuSeconds) / cycles.length, 0.035, 0.02);
});

test.each([true, false])(
  'a replay has the goal that a limit was seen to leave (limit known: %s)',
  (limitIsKnown) => {
    const settings = { ...DEFAULT_SETTINGS, gomemlimit: 90 * MiB };
    const limited = evidence({ settings, limitIsKnown, limitedGoalBytes: 66 * MiB });
    const fitted = fitLimit(draftWorkload(limited).fitted, limited);
    expectNear(replay(fitted).cycles.at(-1).goalBytes, 66 * MiB, 0.03);
    expect(fitted.settings.gomemlimit === 90 * MiB).toBe(limitIsKnown);
  },
);

test('evidence that no log gave is fitted and predicted', () => {
  const subject = fittedSubject({ name: 'made up' }, fitEvidence(evidence()));
  const cycles = (gogc) => playSubject({ ...subject, settings: { gogc } }).summary.cycles;
  expectNear(cycles(100), 30, 0.1);
  expectNear(cycles(200), 15, 0.15);
});
