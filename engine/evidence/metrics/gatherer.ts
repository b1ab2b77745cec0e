import { InputError } from '../../base/errors';
import { formatCount, formatSeconds, plural } from '../../base/format';
import { LIMITS } from '../../base/limits';
import { sumOf } from '../../base/maths';
import { START_BYTES } from '../../base/text';
import type { Run } from '../../run/run';
import { formatOf, unfenced } from './formats';
import { metricsRun } from './metrics-run';
import { podOf } from './pod-labels';
import { gapsIn, type Process, processesOf } from './processes';
import { goVersionOf } from './release';
import type { Labels, Target } from './scrape';
import { SeriesTable } from './series-table';

const MAX_NAME_CHARS = 200;

/** For each target, the shortest of its labels that tells it from the others. */
function targetNames(targets: Target[]): string[] {
  const choices = [
    podOf,
    (labels: Labels) => labels.instance,
    (labels: Labels) =>
      Object.entries(labels)
        .map((pair) => pair.join('='))
        .join(' '),
  ].map((nameOf) => targets.map(({ labels }) => nameOf(labels) ?? ''));
  const names = choices.find((each) => each.every(Boolean) && new Set(each).size === each.length);
  return (names ?? choices[choices.length - 1]).map((name) => name.slice(0, MAX_NAME_CHARS));
}

function warningsOn(name: string, processes: Process[]): string[] {
  const gaps = processes.flatMap(({ metrics }) => (metrics.isTimed ? gapsIn(metrics.snapshots) : []));
  const isUnproven = ({ metrics, scrapes }: Process): boolean =>
    !metrics.isTimed && scrapes.length > 1 && metrics.startSeconds === null;
  const subject = name || 'the program';
  return [
    processes.length > 1 &&
      (processes[0].metrics.isTimed
        ? `${subject} restarted ${processes.length === 2 ? 'once' : `${formatCount(processes.length - 1)} times`}, and each process is a run of its own`
        : `the snapshots are of ${processes.length} processes, and each is a run of its own`),
    gaps.length > 0 &&
      `${subject} has ${plural(gaps.length, 'gap')}, ${formatSeconds(sumOf(gaps, Number))} in all. Counters bridge a gap, but a peak in one is missed`,
    processes.some(isUnproven) &&
      'the snapshots give no start time, and are taken to be of one process since their counters rise',
  ].filter((warning) => warning !== false);
}

/** Takes pages of metrics in any format, from files or from a server, and makes a run of each process in them. */
export class MetricsGatherer {
  private readonly table = new SeriesTable();
  private pages = 0;

  /** `at` is when the page was fetched, in Unix seconds. Returns its warnings, or throws an InputError. */
  add(text: string, at?: number): string[] {
    const format = formatOf(text.slice(0, START_BYTES)) ?? formatOf(text.slice(-START_BYTES));
    if (!format) throw new InputError("it is not Go's metrics, expvar's variables or a MemStats");
    const warnings: string[] = [];
    format.read(
      {
        text: unfenced(text),
        moment: at ?? `page ${this.pages++}`,
        warn: (warning) => warnings.push(warning),
      },
      this.table,
    );
    return warnings;
  }

  /** Adds what only MemStats has to the last page that had a time. It was fetched just after that, from the same program. */
  addBeside(text: string): void {
    const beside = new MetricsGatherer();
    beside.add(text);
    const { cycleEnds, gcCpuFraction, forcedCycles, maxPauseSeconds, medianPauseSeconds, maxRssBytes } =
      beside.targets.at(0)?.scrapes.at(0) ?? {};
    this.table.addToLast({
      cycleEnds,
      gcCpuFraction,
      forcedCycles,
      maxPauseSeconds,
      medianPauseSeconds,
      maxRssBytes,
    });
  }

  get targets(): Target[] {
    return this.table.targets(() => undefined);
  }

  finish(name: string): { runs: Run[]; warnings: string[] } {
    const { unusable } = this.table;
    const warnings =
      unusable > 0
        ? [
            `left out ${plural(unusable, 'value')} that ${unusable === 1 ? 'is' : 'are'} NaN, infinite or negative`,
          ]
        : [];
    const targets = this.table.targets((warning) => warnings.push(warning));
    if (targets.length === 0)
      throw new InputError(
        "it has none of Go's heap figures, such as go_memstats_next_gc_bytes or HeapAlloc. If the program is in Go, register its Go collector, or bring /debug/vars",
      );
    const names = targetNames(targets);
    const all = targets.map(processesOf);
    const count = sumOf(all, ({ length }) => length);
    if (count > LIMITS.logProcesses)
      throw new InputError(`it passes the limit of ${formatCount(LIMITS.logProcesses)} processes`);
    const runs = all.flatMap((processes, index) => {
      warnings.push(...warningsOn(names[index], processes));
      return processes.map(({ metrics, scrapes, number }) =>
        metricsRun(
          [name, names[index] || (name ? '' : 'program'), processes.length > 1 && `(process ${number})`]
            .filter(Boolean)
            .join(' '),
          {
            ...metrics,
            goVersion: goVersionOf(scrapes),
            processes: count,
          },
        ),
      );
    });
    return { runs, warnings };
  }
}
