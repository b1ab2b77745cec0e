import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { truthLog } from '../../testing';
import { LogReader, parseGctrace } from './log-reader';
import { gctraceText } from './print';

const linesOf = (path, count) => truthLog(path).split('\n').slice(0, count);
const A = linesOf('service/gogc-100', 12).map((line, index) => (index === 7 ? `${line} (forced)` : line));
const B = linesOf('trees/gogc-100', 12);
const time = (index) => `2026-05-01T08:00:${String(index % 60).padStart(2, '0')}.250Z`;
const goJson = (value) => JSON.stringify(value).replaceAll('>', '\\u003e');
const quoted = (text) => `"${text.replaceAll('"', '""')}"`;

function read(log) {
  const { runs, damagedLines } = parseGctrace(Array.isArray(log) ? log.join('\n') : log);
  return { logs: runs.map((run) => gctraceText(run.cycles).trimEnd().split('\n')), damagedLines };
}
const whole = (...logs) => ({ logs, damagedLines: [] });

/** Each takes the program's lines, with the process that wrote each, and gives the file's. */
const each = (wrap) => (lines) => lines.map(([text, pod], index) => wrap(text, pod, index));
const NAMING_WRAPPERS = {
  journald: each(
    (text, pod, index) => `May 01 08:00:${time(index).slice(17, 19)} node-1 server[${pod.length}41]: ${text}`,
  ),
  kubectl: each((text, pod, index) => `[pod/${pod}/app] ${time(index)} ${text}`),
  compose: each((text, pod) => `\x1b[36m${pod}-1  |\x1b[0m ${text}`),
  'Cloud Foundry': each((text, pod, index) => `   ${time(index)} [APP/PROC/WEB/${pod.length}] ERR ${text}`),
  logfmt: each((text, pod, index) => `ts=${time(index)} pod=${pod} msg=${JSON.stringify(text)}`),
  'JSON lines': each((text, pod, index) =>
    goJson({ '@timestamp': time(index), kubernetes: { pod: { name: pod } }, message: text }),
  ),
  CSV: (lines) => [
    'Time,Message,Pod',
    ...each((text, pod, index) => `${time(index)},${quoted(text)},${pod}`)(lines),
  ],
  'CSV with semicolons': (lines) => [
    '@logStream;@message',
    ...each((text, pod) => `${pod};${quoted(text)}`)(lines),
  ],
  'a JSON array': (lines) =>
    JSON.stringify(
      each((textPayload, pod_name) => ({ textPayload, resource: { labels: { pod_name } } }))(lines),
      null,
      2,
    ).split('\n'),
  'CloudWatch on one line': (lines) => [
    goJson({ events: each((message, logStreamName) => ({ logStreamName, message }))(lines) }),
  ],
  'CloudWatch Insights': (lines) => [
    goJson({
      results: each((text, pod) => [
        { field: '@message', value: text },
        { field: '@logStream', value: pod },
      ])(lines),
    }),
  ],
};
const WRAPPERS = {
  ...NAMING_WRAPPERS,
  nothing: each((text) => text),
  Docker: each((text, _, index) => goJson({ log: `${text}\n`, stream: 'stderr', time: time(index) })),
  CRI: each((text, _, index) => `${time(index)} stderr F ${text}`),
  Loki: (lines) => [
    JSON.stringify({
      data: {
        result: [
          {
            stream: { app: 'x' },
            values: each((text, _, index) => [`17000000000000000${index}`, text])(lines),
          },
        ],
      },
    }),
  ],
  'an unknown prefix': each((text, _, index) => `<${index}> worker says: ${text}`),
  HTML: each((text) => `<span class="line">${text.replaceAll('>', '&gt;')}</span>`),
  'a chat': each((text) => `> ${text.replaceAll('->', '→').replace(' ms', '\u00a0ms')}`),
};
const wrapped = (name, lines) => WRAPPERS[name](lines.map((text) => [text, 'api']));

const ENCODINGS = {
  utf8: (text) => Buffer.from(text),
  'utf8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  utf16le: (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'utf16le without a mark': (text) => Buffer.from(text, 'utf16le'),
  utf16be: (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
};

test('any wrapper, encoding, line ending, order and chunking gives the same cycles', () => {
  const choices = [Object.keys(WRAPPERS), Object.values(ENCODINGS), ['\n', '\r\n', '\r']].map((list) =>
    fc.constantFrom(...list),
  );
  fc.assert(
    fc.property(
      ...choices,
      fc.boolean(),
      fc.integer({ min: 1, max: 900 }),
      (name, encode, ending, backward, chunk) => {
        const lines = A.flatMap((line) => [line, 'served a request']);
        const bytes = encode(wrapped(name, backward ? lines.reverse() : lines).join(ending));
        const reader = new LogReader();
        for (let at = 0; at < bytes.length; at += chunk) reader.push(bytes.subarray(at, at + chunk));
        const { runs, damagedLines } = reader.finish('log');
        expect([runs.map((run) => gctraceText(run.cycles)), damagedLines]).toEqual([
          [`${A.join('\n')}\n`],
          [],
        ]);
      },
    ),
    { numRuns: 600 },
  );
});

describe('broken lines', () => {
  const OUTPUT = [
    '{"level":"info","msg":"served","n":7}',
    '2026/05/01 08:00:00 served in 12ms',
    'Message: 5 sent',
    'INFO ready',
    '08:00:01 GET /',
  ];
  const piecesOf = (line) => line.split(/(\d+(?:\.\d+)?)/).filter(Boolean);

  test("lines torn by the program's own output are joined, under any wrapper", () => {
    const tears = fc.array(
      fc.array(fc.tuple(fc.nat(40), fc.constantFrom(...OUTPUT), fc.nat(2)), { maxLength: 3 }),
      { minLength: A.length, maxLength: A.length },
    );
    fc.assert(
      fc.property(
        tears,
        fc.constantFrom('nothing', 'Docker', 'CRI', 'journald', 'kubectl', 'CSV'),
        (all, name) => {
          const text = A.map((line, index) => {
            const pieces = piecesOf(line);
            for (const [at, output, more] of all[index])
              pieces[at % pieces.length] += `${output}\n`.repeat(1 + more);
            return `${pieces.join('')}\n`;
          }).join('');
          expect(read(wrapped(name, text.split('\n')))).toEqual(whole(A));
        },
      ),
      { numRuns: Number(process.env.FUZZ_RUNS ?? 400) },
    );
  });

  test('lines folded at any width are joined, even newest first', () => {
    for (let width = 20; width < 150; width++) {
      const folded = A.flatMap((line) => line.match(new RegExp(`.{1,${width}}`, 'g')));
      expect(read(folded.map((line) => line.trim())), `width ${width}`).toEqual(whole(A));
      if (width >= 75 && width < 110)
        expect(read(folded.toReversed()).logs.flat(), `width ${width}, backward`).toEqual(A);
    }
  });

  test('output without a newline, and two cycles on one line', () => {
    expect(read([A[0].replace(' ms clock', 'progress... ms clock'), A[1] + A[2]])).toEqual(
      whole(A.slice(0, 3)),
    );
  });

  test("digits that may be the program's are never taken for the runtime's", () => {
    const [head, tail] = A[1].split(/(?= MB,)/);
    expect(read(['42 workers ready', A[0], `${head}42 workers ready`, tail, A[2]])).toEqual({
      logs: [[A[0], A[2]]],
      damagedLines: [3, 4],
    });
  });

  test('what cannot be recovered is reported by its number, and prose is not', () => {
    const log = [
      A[0],
      'the gc 5 times a second',
      A[1].slice(0, 60),
      A[2],
      A[3].slice(40),
      A[4].replace('->', '??'),
      A[5],
      A[6].slice(0, 20),
    ];
    expect(read(log)).toEqual({ logs: [[A[0], A[2], A[5]]], damagedLines: [3, 5, 6, 8] });
  });
});

describe('processes', () => {
  const interleaved = A.flatMap((line, index) => [
    [line, 'api'],
    [B[index], 'worker'],
  ]);

  test.each(Object.keys(NAMING_WRAPPERS))('%s tells two apart, even if they print the same', (name) => {
    expect(read(WRAPPERS[name](interleaved))).toEqual(whole(A, B));
    expect(read(WRAPPERS[name](interleaved.map(([, pod], index) => [A[index >> 1], pod])))).toEqual(
      whole(A, A),
    );
  });

  test.each([
    ['a restart', [...A, ...B], [A, B]],
    ['a restart, newest first', [...A, ...B].reverse(), [A, B]],
    [
      'a child in the middle of its parent',
      [...A.slice(0, 8), ...B.slice(0, 3), ...A.slice(8)],
      [A, B.slice(0, 3)],
    ],
    ['overlapping downloads', [...A.slice(0, 8), ...A.slice(4)], [A]],
    ['downloads in the wrong order', [...A.slice(5), ...A.slice(0, 8)], [A]],
    ['rows slightly out of order', [A[0], A[2], A[1], ...A.slice(3)], [A]],
    ['a gap', [...A.slice(0, 3), ...A.slice(9)], [[...A.slice(0, 3), ...A.slice(9)]]],
  ])('%s', (_, lines, logs) => expect(read(lines)).toEqual(whole(...logs)));

  test('repeats are counted, not dropped in silence', () => {
    expect(parseGctrace([...A, ...A.slice(4)].join('\n')).repeatedLines).toBe(8);
  });

  test('in a newest-first log "GC forced" follows its cycle', () => {
    const { cycles } = parseGctrace([A[0], A[1], 'GC forced', A[2], A[3]].reverse().join('\n')).runs[0];
    expect(cycles.map((cycle) => cycle.trigger)).toEqual(['heap', 'heap', 'time', 'heap']);
  });
});
