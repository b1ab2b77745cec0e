import { InputError } from '../../engine/base/errors';
import type { PackedRun, Stored } from '../../engine/run/pack';
import { busiestFirst } from '../../engine/run/run';

/** Of the processes in one input: number `wanted`, counting from 1, or else the one that allocated most. */
export function chooseProcess(
  items: Stored[],
  place: string,
  wanted?: number,
): { run: PackedRun; notice: string | null } {
  const runs = items.filter((item) => item.kind !== 'sweep');
  const run = wanted === undefined ? runs.toSorted(busiestFirst).at(0) : runs.at(wanted - 1);
  if (!run) throw new InputError(`${place}: there is no process ${wanted ?? 1}; it has ${runs.length}`);
  const notice = `${place} has ${runs.length} processes; taking number ${runs.indexOf(run) + 1}, which allocated most`;
  return { run, notice: wanted === undefined && runs.length > 1 ? notice : null };
}
