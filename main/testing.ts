import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { Lab } from './lab/lab';

// These use the build, which `npm test` makes first.
export const ENTRY = resolve('out/main/gclab.js');
export const WORKER = resolve('out/main/worker.js');
export const SERVICE_LOG = resolve('bench/truth/service/gogc-100.log');
export const hasGo = !spawnSync('go', ['version']).error;

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'gclab-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function openLab(options = {}) {
  const lab = new Lab({
    database: join(scratchFolder(), 'lab.db'),
    workerFile: WORKER,
    interactive: true,
    threads: 2,
    ...options,
  });
  onTestFinished(() => lab.close());
  return lab;
}

/** The command, in a folder and with a database of its own. */
export function commandLine() {
  const folder = scratchFolder();
  const database = join(folder, 'lab.db');
  const options = (env = {}) => ({ cwd: folder, env: { ...process.env, GCLAB_DB: database, ...env } });
  const run = (args, { env, input } = {}) =>
    spawnSync(process.execPath, [ENTRY, ...args.map(String)], {
      ...options(env),
      input,
      encoding: 'utf8',
      maxBuffer: 1 << 28,
    });
  return {
    folder,
    database,
    run,
    json(...args) {
      const { status, stdout, stderr } = run(['--json', ...args]);
      expect(status, stderr).toBe(0);
      return JSON.parse(stdout);
    },
    start(args, env, detached = false) {
      const child = spawn(process.execPath, [ENTRY, ...args], { ...options(env), detached });
      const printed = { stdout: '', stderr: '' };
      for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (printed[name] += chunk));
      onTestFinished(() => void child.kill('SIGKILL'));
      return { child, printed, ended: once(child, 'close').then(([status]) => status) };
    },
    write(name, content) {
      writeFileSync(join(folder, name), content);
      return join(folder, name);
    },
  };
}

/** A server that is stopped when the test ends. */
export async function stoppedAfter(starting) {
  const server = await starting;
  onTestFinished(() => server.stop());
  return server;
}
