import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { recommend } from '../../engine/advise/recommend';
import { formatBytes, formatSeconds } from '../../engine/base/format';
import { type Bytes, KiB, MiB } from '../../engine/base/units';
import { fitWorkload } from '../../engine/predict/from-run';
import { formatGomemlimit } from '../../engine/run/go-values';
import type { Run } from '../../engine/run/run';
import type { Settings } from '../../engine/run/settings';
import { record } from '../../main/go/record';
import { printTable } from '../table';

const POLL_MS = 2;

/** Linux only: the kernel's own high-water mark of resident memory, read until the program ends. */
async function recordWithRss(
  command: string[],
  settings: Partial<Settings>,
): Promise<{ run: Run; peakRss: Bytes }> {
  let peakRss = 0;
  let poll: NodeJS.Timeout | undefined;
  const look = (pid?: number): void => {
    try {
      peakRss = Math.max(
        peakRss,
        Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) * KiB,
      );
    } catch {
      clearInterval(poll);
    }
  };
  const terminal = {
    stdout: 'ignore',
    onStderr: () => undefined,
    onStart: ({ pid }: { pid?: number }) => void (poll = setInterval(look, POLL_MS, pid)),
  } as const;
  const { runs } = await record({ command, settings }, {}, terminal);
  clearInterval(poll);
  return { run: runs[0], peakRss };
}

/** Records three real programs, tunes each from its log, and runs it again with the advice. */
export async function proveAdvice(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'gclab-advice-'));
  execFileSync('go', ['build', '-o', folder, './...'], { cwd: 'bench/programs' });
  const root = execFileSync('go', ['env', 'GOROOT'], { encoding: 'utf8' }).trim();
  const programs: [string, Bytes, string[]][] = [
    ['httpcache', 256 * MiB, [join(folder, 'httpcache')]],
    ['typecheck', 256 * MiB, [join(folder, 'typecheck')]],
    [
      'gofmt',
      512 * MiB,
      [join(root, 'bin/gofmt'), '-l', join(root, 'src/cmd/compile'), join(root, 'src/runtime')],
    ],
  ];
  const rows = [];
  for (const [name, maxMemoryBytes, command] of programs) {
    const before = await recordWithRss(command, { gogc: 100 });
    const { workload, basis } = fitWorkload(before.run);
    const { settings, summary, reasons } = recommend(
      { name, workload, basis, settings: {} },
      { maxMemoryBytes },
    );
    if (!settings || !summary) throw new Error(`${name}: ${reasons.join(' ')}`);
    const after = await recordWithRss(command, { gogc: settings.gogc, gomemlimit: settings.gomemlimit });
    rows.push([
      name,
      formatBytes(maxMemoryBytes),
      `GOGC=${settings.gogc} GOMEMLIMIT=${formatGomemlimit(settings.gomemlimit)}`,
      formatSeconds(before.run.summary.gcCpuSeconds),
      `${formatSeconds(summary.gcCpuSeconds)} / ${formatSeconds(after.run.summary.gcCpuSeconds)}`,
      `${summary.cycles} / ${after.run.summary.cycles}`,
      `${formatBytes(summary.peakMemoryBytes)} / ${formatBytes(after.peakRss)}`,
    ]);
  }
  rmSync(folder, { recursive: true });
  printTable(
    ['program', 'container', 'advice', 'GC CPU before', 'GC CPU', 'cycles', 'peak memory / peak RSS'],
    rows,
  );
}
