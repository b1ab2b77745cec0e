import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseScenario } from './parse';

/** Each case as a scenario's goroutine, as a Go function, and what escapes in both. */
const CASES = [
  ['a local pointer', 'var n int; var p; p = &n', '() { var n int; p := &n; *p = 1 }', []],
  ['a returned address', 'var n int; return &n', '() *int { var n int; return &n }', ['n']],
  [
    'an address returned through a pointer',
    'var n int; var p; p = &n; return p',
    '() *int { var n int; p := &n; return p }',
    ['n'],
  ],
  ['a global', 'var n int; g = &n', '() { var n int; g = &n }', ['n']],
  ['another goroutine', 'var n int; go &n', '() { var n int; go use(&n) }', ['n']],
  ['a field', 'var t struct { a, b }; return &t.a', '() **int { var t pair; return &t.a }', ['t']],
  ['an array element', 'var r array 2; return &r[1]', '() **int { var r [2]*int; return &r[1] }', ['r']],
  [
    'a slice element',
    'var s slice 2; return &s[0]',
    '() **int { s := make([]*int, 2); return &s[0] }',
    ['s[]'],
  ],
  ['a returned slice', 'var s slice 2; return s', '() []*int { s := make([]*int, 2); return s }', ['s[]']],
  [
    "a slice header's address",
    'var s slice 2; return &s',
    '() *[]*int { s := make([]*int, 2); return &s }',
    ['s', 's[]'],
  ],
  [
    'what an escaped struct points to',
    'var t struct { a, b }; var n int; t.b = &n; return &t.a',
    '() **int { var t pair; var n int; t.b = &n; return &t.a }',
    ['n', 't'],
  ],
  [
    'what a local struct points to',
    'var t struct { a, b }; var n int; t.b = &n',
    '() { var t pair; var n int; t.b = &n; _ = t }',
    [],
  ],
  [
    'another field of a local struct',
    'var t struct { a, b }; var n int; t.b = &n; return t.a',
    '() *int { var t pair; var n int; t.b = &n; return t.a }',
    ['n'],
  ],
  [
    'an element of a local array',
    'var r array 2; var n int; r[0] = &n',
    '() { var r [2]*int; var n int; r[0] = &n; _ = r }',
    [],
  ],
  [
    'an element of a local slice',
    'var s slice 2; var n int; s[0] = &n',
    '() { s := make([]*int, 2); var n int; s[0] = &n }',
    ['n'],
  ],
  [
    'a store through a pointer',
    'var t struct { a, b }; var p = t; var n int; p.a = &n',
    '() { var t pair; p := &t; var n int; p.a = &n }',
    ['n'],
  ],
  [
    'a load through a pointer',
    'var t struct { a, b }; var p = t; var n int; t.a = &n; return p.a',
    '() *int { var t pair; p := &t; var n int; t.a = &n; return p.a }',
    ['n'],
  ],
  [
    'a field through a pointer',
    'var t struct { a, b }; var p = t; return &p.a',
    '() **int { var t pair; p := &t; return &p.a }',
    ['t'],
  ],
  [
    'a pointer to a pointer',
    'var n int; var p = n; return &p',
    '() **int { var n int; p := &n; return &p }',
    ['n', 'p'],
  ],
];

const placementsOf = (body) =>
  parseScenario(`global g\ngoroutine main\n  ${body.replaceAll('; ', '\n  ')}`).placements;
const escaping = (body) =>
  placementsOf(body)
    .filter(({ place }) => place === 'heap')
    .map(({ name }) => name)
    .sort();

test.each(CASES)('%s', (_, body, __, expected) => expect(escaping(body)).toEqual(expected));

test('the verdicts are those of go build -gcflags=-m', (context) => {
  const header = ['package cases', 'type pair struct{ a, b *int }', 'var g *int', 'func use(*int) {}'];
  const folder = mkdtempSync(join(tmpdir(), 'gclab-escape-'));
  writeFileSync(
    join(folder, 'cases.go'),
    [...header, ...CASES.map(([, , go], index) => `func F${index}${go}`)].join('\n'),
  );
  const { error, status, stderr } = spawnSync('go', ['build', '-gcflags=-m -l', 'cases.go'], {
    cwd: folder,
    encoding: 'utf8',
  });
  rmSync(folder, { recursive: true });
  if (error) context.skip('Go is not installed');
  expect(status, stderr).toBe(0);
  const moves = [
    ...stderr.matchAll(/cases\.go:(\d+):\d+: (?:moved to heap: (\w+)|make\(.*\) escapes to heap)/g),
  ];
  const byGo = CASES.map(([name], index) => [
    name,
    moves
      .filter(([, line]) => Number(line) === header.length + index + 1)
      .map(([, , moved]) => moved ?? 's[]')
      .sort(),
  ]);
  expect(CASES.map(([name, body]) => [name, escaping(body)])).toEqual(byGo);
});

test('the reasons run from the variable to the root cause', () => {
  const { reasons } = placementsOf('var t struct { a, b }; var n int; t.b = &n; go &t.a').find(
    ({ name }) => name === 'n',
  );
  expect(reasons.join(' ')).toMatch(
    /stores it in t.*escaped value points to escapes too.*whole struct.*another goroutine/,
  );
});

test('with escape analysis off nothing moves', () => {
  expect(
    parseScenario('escape off\ngoroutine main\n  var n int\n  return &n').nodes.find(
      ({ name }) => name === 'n',
    ).region,
  ).toBe('stack');
});
