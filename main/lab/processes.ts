import { InputError } from '../../engine/base/errors';
import { isRun, type PackedRun, type Stored } from '../../engine/run/pack';
import { busiestFirst } from '../../engine/run/run';

export interface Chosen {
  run: PackedRun;
  notice: string | null;
  /** The other pods and restarts in the same metrics, unless one process was asked for. */
  peers: PackedRun[];
}

function largestFirst(a: PackedRun, b: PackedRun): number {
  const live = ({ metrics }: PackedRun): number => metrics?.liveRange?.[1] ?? 0;
  return live(b) - live(a);
}

/** Of the processes in one input: number `wanted`, counting from 1, or else the one that matters most. */
export function chooseProcess(items: Stored[], place: string, wanted?: number): Chosen {
  const runs = items.filter(isRun);
  const arePods = runs.every(({ metrics }) => metrics);
  const run =
    wanted === undefined ? runs.toSorted(arePods ? largestFirst : busiestFirst).at(0) : runs.at(wanted - 1);
  if (!run) throw new InputError(`${place}: there is no process ${wanted ?? 1}; it has ${runs.length}`);
  if (wanted !== undefined || runs.length === 1) return { run, notice: null, peers: [] };
  return {
    run,
    notice: `${place} has ${runs.length} processes; taking number ${runs.indexOf(run) + 1}, which ${arePods ? 'has the largest live heap' : 'allocated most'}`,
    peers: arePods ? runs.filter((each) => each !== run) : [],
  };
}
