// Runs real programs with the usual debug pages laid over them, and saves every kind of evidence of each.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Seconds } from '../../engine/base/units';

export const OTHER_GOGC = [50, 200, 400];
const INTERVAL_MS = 200;
/** Shares of a run's length. The series and the trace cover the stretch, and the snapshots are taken at its end. */
const STRETCH = { from: 0.35, to: 0.8 };

export interface Scraped {
  at: number;
  text: string;
}

/** Gives the run's gctrace log. `visit` reads its pages meanwhile. */
async function runAt(
  program: string,
  gogc: number,
  visit?: (origin: string) => Promise<void>,
): Promise<string> {
  const file = `${program}.address`;
  rmSync(file, { force: true });
  const env = { ...process.env, GOGC: String(gogc), GODEBUG: 'gctrace=1', OBSERVED: file };
  const child = spawn(program, { env, stdio: ['ignore', 'ignore', 'pipe'] });
  const ended = once(child, 'close');
  let log = '';
  child.stderr.on('data', (chunk: Buffer) => (log += chunk.toString()));
  while (visit && child.exitCode === null && !(existsSync(file) && readFileSync(file, 'utf8')))
    await sleep(10);
  await visit?.(`http://${readFileSync(file, 'utf8')}`);
  await ended;
  return log;
}

async function recordProgram(program: string, folder: string): Promise<void> {
  const save = (name: string, content: string | Uint8Array): void =>
    writeFileSync(join(folder, name), content);
  const page = async (url: string): Promise<Buffer> => Buffer.from(await (await fetch(url)).arrayBuffer());
  let length: Seconds = Infinity;
  for (const gogc of OTHER_GOGC) {
    const start = performance.now();
    save(`gogc-${gogc}.log`, await runAt(program, gogc));
    length = Math.min(length, (performance.now() - start) / 1000);
  }
  const log = await runAt(program, 100, async (origin) => {
    const [start, series]: [number, Scraped[]] = [Date.now(), []];
    await sleep(length * STRETCH.from * 1000);
    do {
      const asked = Date.now();
      const text = (await page(`${origin}/metrics`)).toString();
      series.push({ at: (asked + Date.now()) / 2000, text });
      await sleep(INTERVAL_MS);
    } while (Date.now() - start < length * STRETCH.to * 1000 - INTERVAL_MS);
    save('vars.json', await page(`${origin}/debug/vars`));
    save('series.json', JSON.stringify(series));
  });
  await runAt(program, 100, async (origin) => {
    await sleep(length * STRETCH.from * 1000);
    save(
      'trace.out',
      await page(`${origin}/debug/pprof/trace?seconds=${length * (STRETCH.to - STRETCH.from)}`),
    );
  });
  save('gogc-100.log', log);
}

/** Gives each program's folder. One that is already in dist/ is not recorded again. */
export async function recordEvidence(
  module: string,
  names = readdirSync(module).filter((name) => !name.includes('.')),
): Promise<string[]> {
  const folders = names.map((name) => resolve('dist/evidence', name));
  for (const [index, folder] of folders.entries()) {
    if (existsSync(join(folder, 'gogc-100.log'))) continue;
    mkdirSync(folder, { recursive: true });
    const [program, overlay] = [join(folder, 'program'), join(folder, 'overlay.json')];
    writeFileSync(
      overlay,
      JSON.stringify({
        Replace: { [resolve(module, names[index], 'observed.go')]: resolve('bench/accuracy/observed.go') },
      }),
    );
    execFileSync('go', ['build', '-overlay', overlay, '-o', program, `./${names[index]}`], {
      cwd: module,
      env: { ...process.env, CGO_ENABLED: '0' },
    });
    await recordProgram(program, folder).catch((cause: unknown) => {
      throw new Error(`${names[index]} may have ended before its pages were read. Run this again to go on.`, {
        cause,
      });
    });
    rmSync(program);
  }
  return folders;
}
