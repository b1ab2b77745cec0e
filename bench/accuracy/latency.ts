import { readFileSync } from 'node:fs';
import { maxOf } from '../../engine/base/maths';
import type { Range, Seconds } from '../../engine/base/units';
import { parseGctrace } from '../../engine/evidence/gctrace/log-reader';
import { fittedSubject, fitWorkload } from '../../engine/predict/from-run';
import { playSubject } from '../../engine/predict/play-subject';
import type { Percentiles } from '../../engine/run/latency';
import { simulatePlan } from '../../engine/simulate/simulate';
import { parseWorkload } from '../../engine/workload/parse';
import { planWorkload } from '../../engine/workload/plan';
import { printTable } from '../table';
import { spread, widthOf } from './errors';
import {
  LATENCY_SETS,
  latencyFile,
  type LatencyRecording,
  type LatencySet,
  LOGGED_GOGC,
  medianRepeat,
} from './latency-recording';

/** One setting's p99 by every means. */
export interface LatencyTrial {
  workload: string;
  gogc: number;
  repeats: Seconds[];
  real: Seconds;
  /** From the workload's text and the machine's costs. */
  simulated: Seconds;
  /** From the log and the percentiles at GOGC=100. */
  predicted: Seconds;
  range: Range;
  unchanged: Seconds;
}

function middle(repeats: Percentiles[]): Percentiles {
  return medianRepeat(repeats, ({ p99Seconds }) => p99Seconds);
}

export function latencyTrials(set: LatencySet): LatencyTrial[] {
  const read = (name: string): string => readFileSync(latencyFile(set, name), 'utf8');
  const { costs, runs } = JSON.parse(read('on-go.json')) as LatencyRecording;
  return runs
    .filter(({ gogc }) => gogc === LOGGED_GOGC)
    .flatMap((logged) => {
      const plan = planWorkload({ ...parseWorkload(read(`${logged.workload}.yaml`)), costs });
      const { p50Seconds, p99Seconds } = middle(logged.repeats);
      const latency = { requestsPerSecond: plan.workload.requests?.rate ?? 0, p50Seconds, p99Seconds };
      const [log] = parseGctrace(read(`${logged.workload}.log`)).runs;
      const fit = fitWorkload(log, { recorded: { gogc: LOGGED_GOGC }, latency });
      return runs
        .filter(({ workload }) => workload === logged.workload)
        .map(({ workload, gogc, repeats }) => {
          const { summary, prediction } = playSubject(fittedSubject(log, fit, { gogc }), { engine: 'flow' });
          return {
            workload,
            gogc,
            repeats: repeats.map((each) => each.p99Seconds),
            real: middle(repeats).p99Seconds,
            simulated:
              simulatePlan(plan, { settings: { gogc }, engine: 'flow' }).summary.p99LatencySeconds ?? NaN,
            predicted: summary.p99LatencySeconds ?? NaN,
            range: prediction?.range.p99LatencySeconds ?? [NaN, NaN],
            unchanged: p99Seconds,
          };
        });
    });
}

/** Of the pairs of settings whose real repeats do not overlap: how many this figure orders rightly, and how many there are. */
export function rightlyOrdered(trials: LatencyTrial[], key: 'simulated' | 'predicted'): [number, number] {
  const pairs = trials.flatMap((lower) =>
    trials
      .filter(
        ({ workload, repeats }) =>
          workload === lower.workload && Math.min(...repeats) > maxOf(lower.repeats, Number),
      )
      .map((higher) => higher[key] > lower[key]),
  );
  return [pairs.filter(Boolean).length, pairs.length];
}

export function errorOf(trial: LatencyTrial, key: 'simulated' | 'predicted' | 'unchanged'): number {
  return Math.abs(trial[key] / trial.real - 1);
}

export function reportLatency(): void {
  const ms = (seconds: Seconds): string => (1000 * seconds).toFixed(1);
  for (const set of LATENCY_SETS) {
    const trials = latencyTrials(set);
    const others = trials.filter(({ gogc }) => gogc !== LOGGED_GOGC);
    printTable(
      [`${set}: p99 in ms`, 'GOGC', 'real Go', 'simulated', 'from the log', 'its range'],
      trials.map(({ workload, gogc, repeats, simulated, predicted, range }) => [
        workload,
        String(gogc),
        repeats.map(ms).join(', '),
        ms(simulated),
        ms(predicted),
        range.map(ms).join(' to '),
      ]),
    );
    const repeatErrors = trials.flatMap(({ repeats }) =>
      repeats.map((each, index) => [Math.abs(each / repeats[(index + 1) % repeats.length] - 1)]),
    );
    const inRange = others.filter(({ real, range }) => real >= range[0] && real <= range[1]).length;
    printTable(
      [set, 'error, median / 90th percentile', 'pairs in order', 'in range'],
      [
        [
          'simulated',
          ...spread(trials.map((each) => [errorOf(each, 'simulated')])),
          rightlyOrdered(trials, 'simulated').join(' of '),
          '',
        ],
        [
          'from the log',
          ...spread(others.map((each) => [errorOf(each, 'predicted')])),
          rightlyOrdered(trials, 'predicted').join(' of '),
          `${inRange} of ${others.length}, ${widthOf(others.map(({ range, predicted }) => range.map((end) => end / predicted)))}`,
        ],
        ['guessing no change', ...spread(others.map((each) => [errorOf(each, 'unchanged')])), '', ''],
        ['one real repeat against the next', ...spread(repeatErrors), '', ''],
      ],
    );
  }
}
