import { expect, test } from 'vitest';
import { expectNear } from '../testing';
import { DEFAULT_COSTS } from '../workload/costs';
import { fitCosts, probesFor, readingOf } from './calibration';
import { simulatePlan } from './simulate';

const probes = probesFor(['go1.26', 'go1.24'], 2);

function calibrated(change) {
  const costs = { ...DEFAULT_COSTS, ...change };
  const readings = probes.map(({ plan, settings }) =>
    readingOf(simulatePlan({ ...plan, workload: { ...plan.workload, costs } }, { settings, engine: 'flow' })),
  );
  const { sweepSpanNs, barrierNs, releaseByteNs, wakeNs, signalNs } = costs;
  return {
    real: costs,
    ...fitCosts(probes, readings, { sweepSpanNs, barrierNs, releaseByteNs, wakeNs, signalNs }),
  };
}

test('calibration finds the costs of a machine twice as slow', () => {
  const doubled = Object.entries(DEFAULT_COSTS)
    .filter(([name]) => name.endsWith('Ns'))
    .map(([name, cost]) => [name, cost * 2]);
  const { real, costs, probes: results } = calibrated(Object.fromEntries(doubled));
  for (const probe of results) expectNear(probe.modelledCpuSeconds, probe.measuredCpuSeconds, 0.15);
  // objectNs is under a twentieth of markNs, and no probe tells them apart, so they are held together.
  const compared = (model) => ({ ...model, markNs: model.markNs + model.objectNs, objectNs: 1 });
  for (const [name, cost] of Object.entries(compared(real)))
    expect.soft(Math.abs(compared(costs)[name] / cost - 1), name).toBeLessThan(0.25);
});
