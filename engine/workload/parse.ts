import { InputError, messageOf, type Problem, problemsError } from '../base/errors';
import { inconsistencies } from './consistency';
import { faultsOf } from './faults';
import { withPlainValues } from './lenient';
import { withRatesPerSecond } from './per-request';
import { type Workload, workloadSchema } from './schema';
import { type Fault, pathText, readYaml } from './yaml-source';

export type CheckedWorkload = { workload: Workload; problems: [] } | { workload: null; problems: Problem[] };

/** The workload that a text's data describes, or all that is wrong with it. */
export function workloadOrFaults(written: object): Workload | Fault[] {
  let data: object;
  try {
    data = withPlainValues(written) as object;
  } catch (error) {
    return [{ path: [], message: `${messageOf(error)}; an alias must not refer to itself` }];
  }
  const { data: parsed, error } = workloadSchema.safeParse(data);
  if (!parsed) return faultsOf(error.issues);
  const { workload, faults } = withRatesPerSecond(parsed);
  faults.push(...inconsistencies(workload));
  if (faults.length > 0) return faults;
  return Object.hasOwn(data, 'gomaxprocs') ? workload : { ...workload, leavesProcs: true };
}

/** Reads YAML or JSON, and gives either the workload or every problem with its place. */
export function checkWorkload(text: string): CheckedWorkload {
  const source = readYaml(text, 'a workload', 'a list of "phases"');
  if (!('data' in source)) return { workload: null, problems: [source] };
  const result = workloadOrFaults(source.data);
  return Array.isArray(result)
    ? { workload: null, problems: source.problemsOf(result) }
    : { workload: result, problems: [] };
}

export function parseWorkload(text: string, sourceName = 'workload'): Workload {
  const { workload, problems } = checkWorkload(text);
  if (!workload) throw problemsError(sourceName, problems);
  return workload;
}

/** A workload from data that no person wrote, so that its faults need no place in a text. */
export function workloadFrom(data: unknown): Workload {
  const { data: workload, error } = workloadSchema.safeParse(data);
  if (workload) return withRatesPerSecond(workload).workload;
  const [{ path, message }] = faultsOf(error.issues);
  throw new InputError(`the figures are beyond what a workload can hold (${pathText(path)}: ${message})`);
}
