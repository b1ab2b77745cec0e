import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../base/errors';
import { MiB } from '../base/units';
import { sniff } from '../evidence/sniff';
import { designSchema } from '../run/experiment';
import { steady } from '../testing';
import { planExperiment } from './arms';
import { carriedText, designOfReport } from './carried';
import { experimentText, parseExperiment } from './file';
import { EXPERIMENT_TEXTS, shippedDesigns } from './shipped';

const FILES = {
  'own.yaml': steady(),
  'limited.yaml': steady({ top: { gomemlimit: '1GiB' } }),
  'bad.yaml': 'phases: []',
};
const read = (text) =>
  parseExperiment(text, 'e.yaml', (name) => {
    if (!Object.hasOwn(FILES, name)) throw new InputError(`${name}: there is no such file`);
    return FILES[name];
  });
const planned = (text) => planExperiment(read(text));
const labels = (text) => planned(text).arms.map(({ label }) => label);

const WHOLE = `name: all
question: "Is it <worth> it?"
workload: [own.yaml, tiny-heap, { phases: [{ duration: 1s }] }]
containerMemory: 2Gi
settings: { gomaxprocs: 2 }
vary:
  gogc: [100, off]
  collector: [go1.24, go1.26]
arms:
  - { ballast: 512MiB, forceGcEvery: 250ms }
  - { collector: go1.8, softGoal: true }
baseline: 2
repeats: 4
seed: 0
engine: object
`;

test('the arms are every combination in the order written, then those listed, each named by what differs', () => {
  expect(
    labels(
      'workload: own.yaml\nvary:\n  collector: [go1.24, go1.26]\n  gogc: 100..300:200\narms:\n  - { ballast: 512MiB }',
    ),
  ).toEqual([
    'go1.24 GOGC=100',
    'go1.24 GOGC=300',
    'go1.26 GOGC=100',
    'go1.26 GOGC=300',
    'go1.26 GOGC=100 ballast=512MiB',
  ]);
  expect(labels('workload: own.yaml\nvary: { ballast: [none, 1GiB] }')).toEqual([
    'ballast=none',
    'ballast=1GiB',
  ]);
  expect(labels('workload: own.yaml\nvary: { gogc: [100, 100] }')).toEqual(['arm 1', 'arm 2']);
});

test('each workload has a baseline of its own, unless only the workloads differ', () => {
  const baselines = (text) => planned(text).arms.map(({ baseline }) => baseline);
  expect(baselines('workload: [own.yaml, tiny-heap]\nvary: { gogc: [100, 200] }')).toEqual([0, 0, 2, 2]);
  expect(baselines('workload: [own.yaml, tiny-heap]')).toEqual([0, 0]);
  expect(labels('workload: [own.yaml, tiny-heap]')).toEqual(['own', 'tiny-heap']);
});

test('a setting that an arm only inherits is dropped, with a word, where its collector never had it', () => {
  const { arms, caveats } = planned('workload: limited.yaml\nvary: { collector: [go1.5, go1.26] }');
  expect(arms.map(({ settings }) => settings.gomemlimit)).toEqual(['off', 1024 * MiB]);
  expect(caveats).toEqual(['go1.5 never had GOMEMLIMIT, and so ran without it.']);
});

test.each([
  ['repets: 6', 'e.yaml:2:1: repets: unknown key; did you mean "repeats"?'],
  ['vary:\n  gogcc: [1, 2]', 'e.yaml:3:3: vary.gogcc: unknown setting; did you mean "gogc"?'],
  ['vary:\n  gogc: [100, lots]', 'e.yaml:3:15: vary.gogc[1]: "lots" is not a GOGC'],
  ['vary: { gogc: [] }', 'vary.gogc: it cannot be empty'],
  ['vary: { collector: [1.20, 1.26] }', 'as in go1.20'],
  ['vary: { ballast: [0, 512] }', 'add a unit, such as 512MiB'],
  [
    'vary: { gomemlimit: [100, 200] }',
    'gomemlimit[0]: "100" is too small to be meant; add a unit, such as 100MiB',
  ],
  ['vary: { gomemlimit: "100..300:100" }', 'too small to be meant'],
  ['arms: [{}, { gomemlimit: 2048 }]', 'such as 2048MiB'],
  ['gogc: [100, 200]', 'a setting goes under "vary"'],
  ['command: rm -rf .', 'e.yaml:2:1: command: an experiment file never carries a command'],
  ['arms: [{}, { command: [x] }]', 'arms[1].command: an experiment file never carries a command'],
  [
    'arms:\n  - {}\n  - { collector: go1.5, gomemlimit: 1GiB }',
    'e.yaml:4:5: arms[1]: the arm go1.5 GOMEMLIMIT=1GiB cannot run: go1.5 has no GOMEMLIMIT',
  ],
  [
    'vary: { gogc: "1..90000:1", gomaxprocs: "1..1000:1" }',
    'e.yaml:2:1: vary: 90,000,000 arms with 6 repeats are 540,000,000 runs, and the limit is 1,000',
  ],
  ['vary: { gogc: [1, 2] }\nrepeats: 31', 'repeats: "31" is not a whole number from 1 to 30'],
  ['vary: { gogc: [1, 2] }\nbaseline: 3', 'baseline: it must be the number of an arm, from 1 to 2'],
  ['vary: { gogc: 200 }', 'needs two arms or more'],
  ['on: command\nvary: { ballast: [0, 1GiB] }', "ballast is part of a program's own code"],
  ['on: command\nvary: { collector: [go1.24, go1.26] }', 'the collector that it was built with'],
])('%j is refused with its place', (rest, message) =>
  expect(() => read(`workload: own.yaml\n${rest}`)).toThrow(message),
);

test.each([
  ['api-sever', 'e.yaml:1:1: workload: api-sever: there is no such file; did you mean "api-server"?'],
  ['bad.yaml', 'e.yaml:1:1: workload: bad.yaml:1:1: phases: it cannot be empty'],
  [
    '\n  phases:\n    - duraton: 1s',
    'e.yaml:3:7: workload.phases[0].duraton: unknown key; did you mean "duration"?',
  ],
])('the workload %j is refused with its place', (workload, message) =>
  expect(() => read(`workload: ${workload}\nvary: { gogc: [1, 2] }`)).toThrow(message),
);

test('a design that is written as a file, or carried by a report, gives the same arms', () => {
  const design = read(WHOLE);
  expect(designSchema.parse(design)).toEqual(design);
  const again = parseExperiment(experimentText(design), 'again', () => expect.unreachable());
  expect({ ...again, subjects: [] }).toEqual({ ...design, subjects: [] });
  expect(planExperiment(again).arms).toEqual(planExperiment(design).arms);
  const carried = (own) => designOfReport(`<meta name="gclab-experiment" content="${carriedText(own)}">`);
  expect(planExperiment(carried(design))).toEqual(planExperiment(design));
  expect(() => carried({ ...design, command: ['x'] })).toThrow(/damaged.*command/);
});

test('each that ships is known for an experiment, and has a question', () => {
  for (const text of [...EXPERIMENT_TEXTS.values(), WHOLE]) expect(sniff('e.yaml', text)).toBe('experiment');
  expect(shippedDesigns().map(({ name, question }) => [name, question.at(-1)])).toEqual(
    [...EXPERIMENT_TEXTS.keys()].map((name) => [name, '?']),
  );
});

test('any value under any key gives a design or a clear refusal', () => {
  const key = fc.constantFrom(
    'workload',
    'vary',
    'arms',
    'settings',
    'repeats',
    'on',
    'name',
    'baseline',
    'gogc',
    'ballast',
    'softGoal',
    'toString',
  );
  const value = fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, true, -1, 2, 'off', '1..4', 'own.yaml', '1GiB'),
      fc.array(tie('any'), { maxLength: 3 }),
      fc.dictionary(key, tie('any'), { maxKeys: 2 }),
    ),
  })).any;
  fc.assert(
    fc.property(fc.dictionary(key, value, { maxKeys: 2 }), (changes) => {
      let design;
      try {
        design = read(JSON.stringify({ workload: 'own.yaml', vary: { gogc: [1, 2] }, ...changes }));
      } catch (error) {
        return void expect(error.message, error.stack).toMatch(/^e\.yaml:\d+:\d+: /);
      }
      expect(designSchema.parse(design)).toEqual(design);
    }),
  );
});
