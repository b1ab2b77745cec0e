import { checkWorkload } from '../../../engine/workload/parse';
import { type Path, WorkloadDocument } from './workload-document';

const FILL_SURPLUS = 1.05;

/**
 * What a site retains is filled by its warm-up, so a larger "retain" in a later phase alone would change nothing.
 * A warm-up that does only that, to the same size, follows the change, and lasts as long as the fill takes.
 */
export function withRetain(document: WorkloadDocument, phase: number, site: number, typed: string): string {
  const own: Path = ['phases', phase, 'allocations', site];
  const fill: Path = ['phases', phase - 1, 'allocations', 0];
  const text = document.withField([...own, 'retain'], typed);
  const isFilledBefore =
    phase > 0 &&
    document.field(['phases', phase - 1, 'warmUp']) === 'true' &&
    document.count(fill.slice(0, -1)) === 1 &&
    ['name', 'retain'].every((key) => document.field([...fill, key]) === document.field([...own, key]));
  const followed = isFilledBefore && WorkloadDocument.of(text)?.withField([...fill, 'retain'], typed);
  if (!followed) return text;
  const { rate, retain } = checkWorkload(followed).workload?.phases[phase - 1].allocations[0] ?? {};
  if (!retain || !rate?.from || rate.from !== rate.to) return followed;
  const seconds = Math.max(1, Math.ceil((retain.to * FILL_SURPLUS) / rate.to - 1e-9));
  return (
    WorkloadDocument.of(followed)?.withField(['phases', phase - 1, 'duration'], `${seconds}s`) ?? followed
  );
}
