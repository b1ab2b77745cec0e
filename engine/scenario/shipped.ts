const FILES = import.meta.glob<string>('../../examples/scenarios/*.scenario', {
  query: '?raw',
  import: 'default',
  eager: true,
});

/** Each builds on those before it. */
const TEACHING_ORDER = [
  'mark-sweep',
  'tri-color',
  'lost-object',
  'insertion-rescan',
  'deletion-floating',
  'unscanned-stack',
  'heap-to-stack',
  'stack-to-stack',
  'heap-to-heap',
  'stack-to-heap',
  'escape',
];

export const SCENARIO_TEXTS: ReadonlyMap<string, string> = new Map(
  TEACHING_ORDER.map((name) => [name, FILES[`../../examples/scenarios/${name}.scenario`]]),
);
