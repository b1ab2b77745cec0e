import { recommend } from '../../engine/advise/recommend';
import { faultOf, OUTCOMES } from '../../engine/advise/verified';
import { formatBytes } from '../../engine/base/format';
import { keysOf } from '../../engine/base/records';
import { MiB } from '../../engine/base/units';
import { fittedSubject, fitWorkload } from '../../engine/predict/from-run';
import { formatGomemlimit } from '../../engine/run/go-values';
import { printTable } from '../table';
import { forEachProgram, runProgram } from './real-programs';

/** As multiples of the RSS that was recorded. Advice may be refused in the tight one. */
const CONTAINERS = { tight: 1.15, roomy: 2 };
/** A run is harmed if it passes its container, thrashes, or takes this many times the CPU that it did. */
const HARMFUL_CPU = 1.5;

/** Records each program of a module, tunes it for two containers, and runs it again with each piece of advice. */
async function proveOn(module: string): Promise<void> {
  const rows: string[][] = [];
  const counts = { runs: 0, harmed: 0, tight: 0, roomy: 0 };
  await forEachProgram(module, async (name, path) => {
    const before = await runProgram(path, { gogc: 100, gomemlimit: 'off' });
    const subject = fittedSubject(before.run, fitWorkload(before.run));
    const rss = before.run.summary.peakRssBytes ?? 0;
    for (const kind of keysOf(CONTAINERS)) {
      const maxMemoryBytes = Math.round(rss * CONTAINERS[kind]);
      const { settings, summary } = recommend(subject, { maxMemoryBytes });
      const start = [name, `${formatBytes(maxMemoryBytes)}, ${kind}`];
      if (!settings || !summary) {
        counts[kind]++;
        rows.push([...start, 'refused', '', '', '']);
        continue;
      }
      const after = await runProgram(path, { gogc: settings.gogc, gomemlimit: settings.gomemlimit });
      const cpu = after.cpuSeconds / before.cpuSeconds;
      const fault = faultOf(after.run, { maxMemoryBytes });
      const harm = fault ? OUTCOMES[fault] : cpu > HARMFUL_CPU && 'too much CPU';
      counts.runs++;
      counts.harmed += Number(Boolean(harm));
      rows.push([
        ...start,
        `${settings.gogc}, ${formatGomemlimit(settings.gomemlimit)}`,
        [summary, after.run.summary]
          .map(({ peakRssBytes }) => Math.round((peakRssBytes ?? 0) / MiB))
          .join(' / '),
        [before.run.summary, summary, after.run.summary]
          .map(({ gcCpuSeconds }) => gcCpuSeconds?.toFixed(2))
          .join(' / '),
        `${cpu.toFixed(2)}×${harm ? `, HARMED: ${harm}` : ''}`,
      ]);
    }
  });
  printTable(['program', 'container', 'GOGC, limit', 'RSS', 'GC CPU', 'all CPU'], rows);
  console.log(
    `${counts.harmed} of ${counts.runs} runs harmed; ${counts.tight} tight and ${counts.roomy} roomy containers refused.\n`,
  );
  if (counts.harmed + counts.roomy > 0) process.exitCode = 1;
}

export const proveAdvice = (): Promise<void> => proveOn('bench/programs');
export const proveUnseenAdvice = (): Promise<void> => proveOn('bench/unseen-programs');
