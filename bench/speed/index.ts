import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseChoice } from '../../engine/base/suggest';
import { printTable } from '../table';
import { importSpeed, listSpeed } from './data';
import { flowSpeed, objectMemory, objectSpeed } from './engines';
import { limitMemory } from './limits';
import { type Benchmark, type Row, times } from './measuring';
import { readerSpeed } from './readers';
import { screenSpeed } from './screen';
import { seriesSpeed } from './series';
import { surveySpeed } from './survey';
import { sweepSpeed } from './sweeps';
import { traceSpeed } from './trace';
import { adviceSpeed, modesSpeed, refusalSpeed } from './waits';

const BENCHMARKS = {
  objects: objectSpeed,
  memory: objectMemory,
  flow: flowSpeed,
  sweep: sweepSpeed,
  modes: modesSpeed,
  refusal: refusalSpeed,
  advice: adviceSpeed,
  import: importSpeed,
  readers: readerSpeed,
  series: seriesSpeed,
  trace: traceSpeed,
  survey: surveySpeed,
  screen: screenSpeed,
  list: listSpeed,
  limits: limitMemory,
};
type Name = keyof typeof BENCHMARKS;

async function inScratchFolder(benchmark: Benchmark, scale: number): Promise<Row[]> {
  const folder = mkdtempSync(join(tmpdir(), 'gclab-bench-'));
  try {
    return await benchmark(scale, folder);
  } finally {
    rmSync(folder, { recursive: true });
    globalThis.gc?.();
  }
}

function growth(row: Row, tenfold: Row): string {
  const memory = row.bytes && tenfold.bytes ? `, ${times(tenfold.bytes / row.bytes)} the memory` : '';
  return `${times(tenfold.seconds / row.seconds)} the time${memory}`;
}

/** `npm run bench -- [--tenfold] [NAME…]` */
async function main(args: string[]): Promise<void> {
  const tenfold = args.includes('--tenfold');
  const all = Object.keys(BENCHMARKS) as Name[];
  const names = args.filter((arg) => arg !== '--tenfold').map((arg) => parseChoice(arg, all));
  // The limits take many minutes, so they are run only by name.
  const usual = all.filter((name) => name !== 'limits');
  const lines: string[][] = [];
  for (const name of names.length > 0 ? names : usual) {
    console.error(`${name}…`);
    const rows = await inScratchFolder(BENCHMARKS[name], 1);
    const larger = tenfold ? await inScratchFolder(BENCHMARKS[name], 10) : [];
    const done = rows.map((row, index) => [
      row.work,
      row.target,
      row.measured,
      row.met ? 'yes' : 'no',
      ...(tenfold ? [index < larger.length ? growth(row, larger[index]) : ''] : []),
    ]);
    for (const line of done) console.error(`  ${line.slice(2).join(' | ')}`);
    lines.push(...done);
  }
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`);
  printTable(['Work', 'Target', 'Measured', 'Met', ...(tenfold ? ['At ten times the size'] : [])], lines);
}

void main(process.argv.slice(2));
