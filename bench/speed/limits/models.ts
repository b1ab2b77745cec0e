import { writeFileSync } from 'node:fs';
import { LIMITS } from '../../../engine/base/limits';
import type { Bench, Ending, LimitInput } from './input';

const SITE = { rate: '100MiB/s', size: 256, lifetime: '5ms' };

function withFile(
  { file, gclab }: Bench,
  command: string,
  text: string,
  ...flags: string[]
): Promise<Ending> {
  writeFileSync(file('input'), text);
  return gclab([command, file('input'), ...flags]);
}

function play(command: string, workload: object, ...flags: string[]): LimitInput['run'] {
  return (bench) => withFile(bench, command, JSON.stringify(workload), ...flags);
}

function counted<Item>(length: number, item: (index: number) => Item): Item[] {
  return Array.from({ length }, (_, index) => item(index));
}

/** A heap at its minimum, which is collected as often as the program says. */
function forced(cycles: number): object {
  return {
    phases: [{ duration: `${cycles}s`, forceGcEvery: '1s', allocations: [{ ...SITE, rate: '1MiB/s' }] }],
  };
}

function widestWorkload(bench: Bench): Promise<Ending> {
  const sites = counted(LIMITS.sites, (index) => ({ name: `s${index}`, ...SITE, rate: '1MiB/s' }));
  const phases = counted(LIMITS.phases, (index) =>
    index === 0
      ? `  - { duration: 1s, allocations: ${JSON.stringify(sites)} }`
      : index === 1
        ? `  - &usual { duration: 1s, allocations: ${JSON.stringify(sites)} }`
        : index < LIMITS.yamlAliases
          ? '  - *usual'
          : `  - { duration: 1s, allocations: ${JSON.stringify(sites.slice(0, 14))} }`,
  );
  const text = `phases:\n${phases.join('\n')}\n#`;
  return withFile(bench, 'run', text.padEnd(LIMITS.workloadBytes, '-'), '--engine', 'flow');
}

function tangledScenario(): string {
  const objects = LIMITS.scenarioNodes - 2 * LIMITS.scenarioGoroutines;
  const statement = (seed: number): string => `  ${1 + (seed % objects)}.a = ${1 + ((seed * 7) % objects)}.b`;
  const lines = [
    ...counted(
      objects,
      (index) =>
        `object ${index + 1} { a: ${1 + ((index + 1) % objects)}, b: ${1 + ((index * 3) % objects)} }`,
    ),
    'global root = 1',
    ...counted(LIMITS.scenarioGoroutines, (goroutine) => [
      `goroutine g${goroutine}`,
      ...counted(LIMITS.scenarioStatements, (index) => statement(goroutine * 13 + index)),
    ]).flat(),
  ];
  return `${lines.join('\n')}\n#`.padEnd(LIMITS.scenarioBytes, '-');
}

/** Objects of 16 bytes, most of which stay. */
function crowded(objects: number): object {
  const allocations = [{ rate: `${objects * 16}B/s`, size: 16, lifetime: 'forever' }];
  return { gogc: 'off', phases: [{ duration: '1s', allocations }] };
}

const BRIEF = { phases: [{ duration: '1s', allocations: [SITE] }] };

export const MODEL_INPUTS: LimitInput[] = [
  { work: 'workload: 1 MiB, with 2,000 phases, 256 sites and 1,000 aliases', run: widestWorkload },
  {
    work: 'workload: 50,000 changes of rate',
    run: play('run', {
      phases: [
        {
          duration: `${LIMITS.segments / 2}s`,
          allocations: [{ ...SITE, rate: '1MiB/s', burst: { every: '1s', duration: '100ms', factor: 5 } }],
        },
      ],
    }),
  },
  {
    work: 'workload: a phase of ten years',
    run: play('run', {
      gogc: 'off',
      gomemlimit: '1GiB',
      phases: [{ duration: '3650d', allocations: [{ ...SITE, rate: '1MiB/s' }] }],
    }),
  },
  {
    work: 'workload: 100 million requests a second',
    run: play('run', { ...BRIEF, requests: `${LIMITS.requestsPerSecond}/s` }),
  },
  { work: 'run: 1,000,000 cycles', run: play('run', forced(LIMITS.cycles * 0.99), '--engine', 'flow') },
  {
    work: 'sweep: 500,000 cycles at a point',
    run: play('sweep', forced(LIMITS.cycles * 0.495), '--gogc', '100,200'),
  },
  {
    work: 'sweep: 100,000 points',
    run: play('sweep', BRIEF, '--gogc', '101..1100:1', '--gomemlimit', '101MiB..200MiB:1MiB'),
  },
  {
    work: 'experiment: 1,000 runs',
    run: play('experiment', {
      workload: BRIEF,
      repeats: 25,
      vary: { gogc: counted(40, (index) => 100 + index) },
    }),
  },
  {
    work: 'object engine: a heap of 2 TiB',
    run: play(
      'run',
      {
        gogc: 'off',
        phases: [{ duration: '1s', allocations: [{ rate: '2000GiB/s', size: '1GiB', pointers: 0 }] }],
      },
      '--engine',
      'object',
    ),
  },
  {
    work: 'object engine: 300 million objects',
    run: play('run', crowded(LIMITS.objectSlots * 0.99), '--engine', 'object'),
    refusal: /not enough memory/,
  },
  {
    work: 'scenario: 64 KiB, 100 nodes, 8 goroutines of 100 statements, 5,000,000 states',
    run: (bench) => withFile(bench, 'check', tangledScenario(), '--max-states', String(LIMITS.checkerStates)),
  },
];
