import { recommend } from '../../engine/advise/recommend';
import { faultOf, OUTCOMES } from '../../engine/advise/verified';
import { formatBytes, formatShare } from '../../engine/base/format';
import { median } from '../../engine/base/maths';
import { keysOf } from '../../engine/base/records';
import { type Bytes, MiB, type Share } from '../../engine/base/units';
import { fittedSubject, fitWorkload } from '../../engine/predict/from-run';
import { formatGomemlimit } from '../../engine/run/go-values';
import type { Run } from '../../engine/run/run';
import { printTable } from '../table';
import { forEachProgram, runProgram, usualRun } from './real-programs';

/** As multiples of the RSS that was recorded. */
export const CONTAINERS = { tight: 1.15, roomy: 2 };
/** A run is harmed if it passes its container, thrashes, or takes this many times the CPU that it did. */
export const HARMFUL_CPU = 1.5;
/** The best real setting is sought among these, with no limit, and GOGC=off under a limit of these shares of the container. */
const RIVAL_GOGCS = [125, 150, 200, 250, 300, 400, 600, 1000];
const RIVAL_LIMITS = [0.8, 0.9];
/** A smaller saving of GC CPU is within the noise of two runs, so no share of it is counted. */
const REAL_SAVING = 0.2;

type Kind = keyof typeof CONTAINERS;

const gcCpuOf = ({ summary }: Run): number => summary.gcCpuSeconds ?? 0;

async function rivalsOf(path: string, containers: Bytes[]): Promise<Run[]> {
  const runs: Run[] = [];
  for (const gogc of RIVAL_GOGCS)
    if ((runs.at(-1)?.summary.peakRssBytes ?? 0) <= Math.max(...containers))
      runs.push((await runProgram(path, { gogc, gomemlimit: 'off' })).run);
  for (const limit of containers.flatMap((bytes) => RIVAL_LIMITS.map((share) => bytes * share)))
    runs.push((await runProgram(path, { gogc: 'off', gomemlimit: Math.floor(limit / MiB) * MiB })).run);
  return runs;
}

/** Records each program of a module, tunes it for two containers, and runs it again with each piece of advice. */
async function proveOn(module: string): Promise<void> {
  const rows: string[][] = [];
  const counts = { runs: 0, harmed: 0, refused: 0 };
  const got: Record<Kind, Share[]> = { tight: [], roomy: [] };
  await forEachProgram(module, async (name, path) => {
    const before = await usualRun(path, { gogc: 100, gomemlimit: 'off' });
    const subject = fittedSubject(before.run, fitWorkload(before.run));
    const sizeOf = (kind: Kind): Bytes =>
      Math.round((before.run.summary.peakRssBytes ?? 0) * CONTAINERS[kind]);
    const rivals = await rivalsOf(path, keysOf(CONTAINERS).map(sizeOf));
    for (const kind of keysOf(CONTAINERS)) {
      const budget = { maxMemoryBytes: sizeOf(kind) };
      const { settings, summary, verdict } = recommend(subject, budget);
      const start = [name, `${formatBytes(budget.maxMemoryBytes)}, ${kind}`];
      if (!settings || !summary) {
        counts.refused++;
        rows.push([...start, verdict, '', '', '', '', '']);
        continue;
      }
      const after = await runProgram(path, { gogc: settings.gogc, gomemlimit: settings.gomemlimit });
      const cpu = after.cpuSeconds / before.cpuSeconds;
      const fault = faultOf(after.run, budget);
      const harm = fault ? OUTCOMES[fault] : cpu > HARMFUL_CPU && 'too much CPU';
      const best = Math.min(
        ...[before.run, after.run, ...rivals].filter((run) => !faultOf(run, budget)).map(gcCpuOf),
      );
      const most = gcCpuOf(before.run) - best;
      const share =
        most > REAL_SAVING * gcCpuOf(before.run)
          ? Math.max(0, gcCpuOf(before.run) - gcCpuOf(after.run)) / most
          : null;
      if (share !== null) got[kind].push(share);
      counts.runs++;
      counts.harmed += Number(Boolean(harm));
      rows.push([
        ...start,
        verdict,
        `${settings.gogc}, ${formatGomemlimit(settings.gomemlimit)}`,
        [summary, after.run.summary]
          .map(({ peakRssBytes }) => Math.round((peakRssBytes ?? 0) / MiB))
          .join(' / '),
        [gcCpuOf(before.run), summary.gcCpuSeconds, gcCpuOf(after.run), best]
          .map((each) => each?.toFixed(2))
          .join(' / '),
        share === null ? '' : `${Math.round(100 * share)}%`,
        `${cpu.toFixed(2)}×${harm ? `, HARMED: ${harm}` : ''}`,
      ]);
    }
  });
  printTable(
    ['program', 'container', 'verdict', 'GOGC, limit', 'RSS', 'GC CPU', 'of the best saving', 'all CPU'],
    rows,
  );
  console.log(`${counts.harmed} of ${counts.runs} runs harmed; ${counts.refused} containers refused.`);
  for (const [kind, shares] of Object.entries({ ...got, all: Object.values(got).flat() }))
    console.log(
      `${kind}: advice got ${formatShare(median(shares))} of the best real saving, at the median of ${shares.length}.`,
    );
  if (counts.harmed + counts.refused > 0) process.exitCode = 1;
}

export const proveAdvice = (): Promise<void> => proveOn('bench/programs');
export const proveUnseenAdvice = (): Promise<void> => proveOn('bench/unseen-programs');
