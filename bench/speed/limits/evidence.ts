import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { LIMITS } from '../../../engine/base/limits';
import { type Bytes, MiB } from '../../../engine/base/units';
import { EV } from '../../../engine/evidence/trace/events';
import { exportJson } from '../../../main/report/json';
import { encodeFrame, TOKEN_HEADER } from '../../../preload/wire';
import { longRun } from '../data';
import { type Bench, type Ending, type LimitInput, writePieces } from './input';

const REQUEST = `{"level":"info","msg":"request served","agent":"${'Mozilla/5.0 '.repeat(80)}"}\n`;

function cycleLine(n: number): string {
  return `gc ${n} @${n}.000s 1%: 0.02+5+0.01 ms clock, 0.08+0.5/4/2+0.04 ms cpu, 190->195->100 MB, 200 MB goal, 1 MB stacks, 0 MB globals, 4 P\n`;
}

function logOf({ file }: Bench, cycles: number, name = 'gc.log'): string {
  return writePieces(file(name), { count: cycles }, (index) => cycleLine(index + 1));
}

/** About a MiB of a program's own output. */
const REQUESTS = Buffer.from(REQUEST.repeat(MiB / REQUEST.length));

function* sparseLog(bytes: Bytes): Generator<Buffer> {
  for (let n = 1; n * (REQUESTS.length + 200) <= bytes; n++) yield* [Buffer.from(cycleLine(n)), REQUESTS];
}

function varint(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))];
}

/** Each event is a change in the heap's size, but for those of one cycle. */
function denseTrace(): Buffer {
  const perBatch = 16_000;
  const batch = (ticks: number, data: number[]): Buffer =>
    Buffer.from([EV.batch, 1, 1, ...varint(ticks), ...varint(data.length), ...data]);
  const sizes = Array.from({ length: perBatch }, () => [EV.heapAlloc, 1, 100]).flat();
  const count = Math.floor(LIMITS.traceGenerationEvents / perBatch);
  const cycle = [
    [EV.procsChange, 1, 4, 0],
    [EV.heapGoal, 1, 120],
    [EV.gcBegin, 1, 1, 0],
    [EV.stwBegin, 1, 1, 0],
    [EV.stwEnd, 1],
    [EV.stwBegin, 100, 2, 0],
    [EV.heapAlloc, 1, 60],
    [EV.gcEnd, 1, 2],
    [EV.heapGoal, 1, 120],
    [EV.stwEnd, 1],
  ];
  const strings = ['GC sweep termination', 'GC mark termination'].flatMap((text, index) => [
    ...[EV.string, index + 1, text.length],
    ...Buffer.from(text),
  ]);
  return Buffer.concat([
    Buffer.from('go 1.23 trace\0\0\0'),
    ...Array.from({ length: count }, (_, index) => batch(index * perBatch, sizes)),
    batch(count * perBatch, cycle.flat()),
    batch(0, [EV.frequency, ...varint(15_625_000)]),
    batch(0, [EV.strings, ...strings]),
  ]);
}

const DEPTH = 24;
const FUNCTIONS = 5000;

/** The functions on a stack. No two stacks have the same. */
function framesOf(stack: number): number[] {
  return Array.from({ length: DEPTH }, (_, depth) => 1 + (Math.floor(stack / (1 + depth * 97)) % FUNCTIONS));
}

function textStack(stack: number): string {
  const frames = framesOf(stack).map((id) => `#\t0x1\texample.com/app.f${id}+0x1\t/src/app.go:1\n`);
  return `1: 4096 [9: 36864] @ 0x1\n${frames.join('')}\n`;
}

function binaryProfile(): Buffer {
  const sized = (field: number, body: number[]): number[] => [field * 8 + 2, ...varint(body.length), ...body];
  const ids = Array.from({ length: FUNCTIONS }, (_, index) => index + 1);
  const names = ['', 'bytes', 'alloc_objects', 'alloc_space', 'inuse_objects', 'inuse_space'];
  const head = [
    ...[2, 3, 4, 5].map((type) => sized(1, [8, type, 16, 1])),
    ...ids.map((id) => sized(4, [8, ...varint(id), ...sized(4, [8, ...varint(id)])])),
    ...ids.map((id) => sized(5, [8, ...varint(id), 16, ...varint(names.length + id - 1)])),
    ...[...names, ...ids.map((id) => `example.com/app.f${id}`)].map((text) =>
      sized(6, [...Buffer.from(text)]),
    ),
  ].flat();
  const bytes = Buffer.alloc(LIMITS.profileBytes);
  bytes.set(head);
  const values = sized(2, [9, 36_864, 1, 4096].flatMap(varint));
  for (let [stack, at] = [0, head.length]; ; stack++) {
    const sample = sized(2, [...sized(1, framesOf(stack).flatMap(varint)), ...values]);
    if (stack === LIMITS.profileSamples) return bytes.subarray(0, at);
    bytes.set(sample, at);
    at += sample.length;
  }
}

function writeExport(path: string): string {
  const { cycles, ...rest } = JSON.parse(exportJson([longRun(1000)])) as { cycles: object[] };
  const head = `${JSON.stringify(rest).slice(0, -1)},"cycles":[`;
  const cycle = (index: number): string =>
    (index > 0 ? ',' : '') +
    JSON.stringify({ ...cycles[index % cycles.length], n: index + 1, startSeconds: index * 1.3 });
  return writePieces(path, { bytes: LIMITS.exportBytes, count: LIMITS.cycles, head, tail: ']}' }, cycle);
}

function importInApp({ gclab }: Bench): Promise<Ending> {
  return gclab(['--json', 'serve'], async ({ printed, interrupt }) => {
    const url = new URL((JSON.parse(await printed) as { url: string }).url);
    const file = { name: 'app.log', bytes: Buffer.concat([...sparseLog(LIMITS.requestBytes - MiB)]) };
    const response = await fetch(`${url.origin}/api/call`, {
      method: 'POST',
      headers: { [TOKEN_HEADER]: new URLSearchParams(url.hash.slice(1)).get('token') ?? '' },
      body: new Uint8Array(Buffer.concat(encodeFrame({ jobId: '1', method: 'importFile', params: file }))),
    });
    const reply = await response.text();
    if (!reply.includes('{"result"')) throw new Error(reply);
    interrupt();
  });
}

export const EVIDENCE_INPUTS: LimitInput[] = [
  {
    work: 'log: importing 1,000,000 cycles',
    run: (bench) => bench.gclab(['import', logOf(bench, LIMITS.cycles)]),
  },
  {
    work: 'log: advice from 1,000,000 cycles',
    run: (bench) => bench.gclab(['tune', logOf(bench, LIMITS.cycles), '--max-memory', '1Gi']),
  },
  {
    work: 'log: 10,000 processes',
    run({ file, gclab }) {
      const line = (index: number): string => cycleLine(1 + (index % 100));
      return gclab(['import', writePieces(file('gc.log'), { count: LIMITS.logProcesses * 100 }, line)]);
    },
  },
  {
    work: 'log: a line of 128 MiB',
    run({ file, gclab }) {
      const extent = { bytes: LIMITS.logLineBytes, head: '[', tail: '{}]' };
      const entry = (index: number): string =>
        `${JSON.stringify({ textPayload: cycleLine(index + 1).trim() })},`;
      return gclab(['import', writePieces(file('gc.json'), extent, entry)]);
    },
  },
  {
    work: 'log: 64 GiB through a pipe',
    run: ({ gclab }) =>
      gclab(['import', '-'], async ({ stdin }) => {
        for (const chunk of sparseLog(LIMITS.logBytes)) if (!stdin.write(chunk)) await once(stdin, 'drain');
        stdin.end();
      }),
  },
  {
    work: 'log: 1 GiB in a gzip of about 800 to 1',
    run({ file, gclab }) {
      const padded = (index: number): string => cycleLine(index + 1) + `${' '.repeat(MiB / 2)}\n`;
      const plain = readFileSync(writePieces(file('gc.log'), { bytes: 1024 * MiB }, padded));
      writeFileSync(file('gc.log.gz'), gzipSync(plain, { level: 6, memLevel: 2 }));
      return gclab(['import', file('gc.log.gz')]);
    },
  },
  {
    work: 'fit: 16 further runs',
    run(bench) {
      const further = Array.from({ length: LIMITS.fittedRuns }, (_, index) => [
        '--with',
        logOf(bench, 1000, `${index}.log`),
      ]);
      return bench.gclab(['predict', logOf(bench, 1000), '--gogc', '200', ...further.flat()]);
    },
  },
  {
    work: 'trace: 16,777,216 events in one generation',
    run({ file, gclab }) {
      writeFileSync(file('trace.out'), denseTrace());
      return gclab(['import', file('trace.out')]);
    },
  },
  {
    work: 'profile: 256 MiB of text',
    run({ file, gclab }) {
      const [head, tail] = ['heap profile: 1: 1 [1: 1] @ heap/1048576\n', '# runtime.MemStats\n'];
      return gclab([
        'profile',
        writePieces(file('heap.txt'), { bytes: LIMITS.profileBytes, head, tail }, textStack),
      ]);
    },
  },
  {
    work: "profile: 500,000 samples in pprof's format",
    run({ file, gclab }) {
      writeFileSync(file('heap.pb'), binaryProfile());
      return gclab(['profile', file('heap.pb')]);
    },
  },
  { work: 'export: 500 MiB', run: ({ file, gclab }) => gclab(['import', writeExport(file('run.json'))]) },
  { work: 'app: a request of 1 GiB', run: importInApp },
];
