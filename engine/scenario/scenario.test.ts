import { describe, expect, test, vi } from 'vitest';
import { COLLECTOR_IDS } from '../run/modes';
import { Marker } from '../runtime/collector/marker';
import { check, verdictText } from './checker';
import { checkScenario, parseScenario } from './parse';
import { rulesFor } from './rules';
import { SCENARIO_TEXTS } from './shipped';
import { replay } from './stepper';

const scenario = (name) => parseScenario(SCENARIO_TEXTS.get(name) ?? name);
const verdict = (name, choice, most) => check(scenario(name), rulesFor(choice), most);

function story(name, choice) {
  const parsed = scenario(name);
  const frames = replay(parsed, rulesFor({ collector: parsed.collector, ...choice }));
  const named = (frame, state) =>
    parsed.nodes.filter(({ id }) => frame.states[id] === state).map((node) => node.name);
  return {
    frames,
    named,
    text: frames.map((frame) => frame.sentence).join('\n'),
    freed: named(frames.at(-1), 'freed'),
    lost: named(frames.at(-1), 'lost'),
  };
}

describe('the checker', () => {
  const safe = [
    ...COLLECTOR_IDS.filter((id) => id !== 'no-barrier').map((collector) => ({ collector })),
    { hybridBarrier: 'designed' },
    { gcstoptheworld: 1 },
    { gcstoptheworld: 2 },
  ];
  test.each([...SCENARIO_TEXTS.keys()])('finds every real collector safe in %s', (name) => {
    for (const choice of safe)
      expect(verdict(name, choice)).toMatchObject({
        safe: true,
        exhausted: true,
        counterexample: null,
        idleLines: [],
      });
  });

  test.each([
    ['lost-object', { collector: 'no-barrier' }, ['3', '5'], 10],
    ['heap-to-stack', { collector: 'no-barrier' }, ['7'], 8],
    ['insertion-rescan', { collector: 'go1.5', rescan: false }, ['9'], 12],
    ['unscanned-stack', { collector: 'yuasa', snapshot: false }, ['7'], 8],
  ])('finds that %s under %o loses %o, in %i steps at the least', (name, choice, lost, steps) => {
    const { safe, counterexample, ...rest } = verdict(name, choice);
    expect([safe, rest.lost, counterexample.length]).toEqual([false, lost, steps]);
    const frames = replay(
      scenario(name),
      rulesFor(choice),
      counterexample.map(({ move }) => move),
    );
    expect(frames.map((frame) => frame.lost.length > 0).indexOf(true)).toBe(steps);
  });

  test('needs no story, and interleaves several goroutines', () => {
    const handOver =
      'object 1\nglobal box\ngoroutine a\n  var p = 1\n  box = p\n  p = nil\ngoroutine b\n  var q\n  q = box\n  box = nil';
    expect(verdict(handOver, { collector: 'no-barrier' }).safe).toBe(false);
    expect(verdict(handOver, { hybridBarrier: 'designed' }).safe).toBe(true);
  });

  test('past its limit it says "not exhausted", never "safe"', () => {
    const cut = verdict('lost-object', {}, 20);
    expect(cut).toMatchObject({ safe: null, exhausted: false, states: 20 });
    expect(verdictText(cut)).toMatch(/^not exhausted/);
    expect(verdictText(verdict('lost-object', {}))).toMatch(/^safe, \d+ states$/);
  });

  test('points out a statement that can never act', () => {
    expect(
      verdict('object 1 { a: nil }\nobject 2\nglobal g = 1\ngoroutine main\n  1.a = 2', {}).idleLines,
    ).toEqual([5]);
  });
});

describe('the stories', () => {
  test('mark-sweep frees 5 and 6 with the world stopped throughout', () => {
    const { frames, freed } = story('mark-sweep');
    expect(freed).toEqual(['5', '6']);
    expect(frames.slice(1, -1).every((frame) => frame.worldStopped)).toBe(true);
  });

  test('tri-color goes a wave at a time', () => {
    expect(story('tri-color').text.match(/(?<=takes )\d/g)).toEqual(['1', '4', '2', '7', '3']);
  });

  test('lost-object breaks the strong invariant, then the weak, and loses all under 3', () => {
    const { frames, lost } = story('lost-object');
    expect(frames.slice(5, 8).map(({ edges }) => edges.flatMap((edge) => edge.breaks ?? []))).toEqual([
      [],
      ['strong'],
      ['weak'],
    ]);
    expect(lost).toEqual(['3', '5']);
  });

  test('the same story under each barrier says what it shades', () => {
    expect(story('lost-object', { barrier: 'insertion' }).text).toContain(
      'The barrier shades 3, the pointer being written.',
    );
    expect(story('heap-to-stack').text).toContain('The barrier shades 7, the pointer being overwritten.');
    expect(story('heap-to-heap', { barrier: 'hybrid-designed' }).text).toContain(
      "leaves 7 white: the writer's stack is already scanned",
    );
  });

  test('only the re-scan saves 9, and only the snapshot 7', () => {
    expect(story('insertion-rescan').text).toContain("re-scan of main's stack finds 9");
    expect(story('insertion-rescan', { rescan: false }).lost).toEqual(['9']);
    expect([story('unscanned-stack').lost, story('unscanned-stack', { snapshot: false }).lost]).toEqual([
      [],
      ['7'],
    ]);
  });

  test('an object unlinked during marking floats for one cycle', () => {
    const { frames, named } = story('deletion-floating');
    expect(
      frames.filter((frame) => frame.move?.type === 'sweep').map((frame) => named(frame, 'freed')),
    ).toEqual([[], ['2', '3']]);
  });

  test.each([...SCENARIO_TEXTS.keys()])(
    'in %s each real barrier keeps the weak invariant, and insertion the strong',
    (name) => {
      const breaches = (collector) =>
        story(name, { collector }).frames.flatMap(({ edges }) => edges.flatMap((edge) => edge.breaks ?? []));
      expect(breaches('go1.5')).toEqual([]);
      expect([...breaches('yuasa'), ...breaches('go1.26')]).not.toContain('weak');
    },
  );

  test("they run on the object engine's own barrier: break it, and the story breaks", () => {
    const write = vi
      .spyOn(Marker.prototype, 'write')
      .mockImplementation((_, slots, index, pointer) => void (slots[index] = pointer));
    expect(story('heap-to-heap').lost).toEqual(['7']);
    write.mockRestore();
  });
});

test.each([
  ['objct 1', 1, 'did you mean "object"?'],
  ['object 1\nobject 1', 2, 'already declared on line 1'],
  ['object 1 { a: 2 }', 1, '"2" is not declared'],
  ['object 1 { a, b, c, d, e }', 1, '4 fields at most'],
  ['object 1\n1.a = nil', 2, 'under a "goroutine" line'],
  ['goroutine a\n  var p\ngoroutine b\n  p = nil', 4, 'belongs to another goroutine'],
  ['goroutine a\n  var t struct { x }\n  t.y = nil', 3, 'has no field y'],
  ['goroutine a\n  var s slice 2\n  s[2] = nil', 3, 'has no element [2]'],
  ['goroutine a\n  return\n  var p', 3, 'nothing can follow'],
  ['object 1\ngoroutine main\nstory run mian', 3, 'did you mean "main"?'],
  ['', 1, 'nothing here'],
])('%j is refused at line %i', (text, line, message) => {
  expect(checkScenario(text).problems).toMatchObject([{ line, message: expect.stringContaining(message) }]);
});
