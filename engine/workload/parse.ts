import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument } from 'yaml';
import { InputError, messageOf, type Problem, problemsError } from '../base/errors';
import { formatBytes } from '../base/format';
import { LIMITS } from '../base/limits';
import { type Fault, inconsistencies } from './consistency';
import { faultsOf } from './faults';
import { withoutPackaging, withPlainValues } from './lenient';
import { type Workload, workloadSchema } from './schema';

export type CheckedWorkload = { workload: Workload; problems: [] } | { workload: null; problems: Problem[] };
type Range = readonly [from: number, to: number, ...rest: number[]];

export function pathText(path: PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`));
  return steps.join('').replace(/^\./, '');
}

/** Where a path's key and value stand in the text; null when it is not there. */
function rangeOf(document: Document, path: PropertyKey[]): Range | null {
  const parent = document.getIn(path.slice(0, -1), true);
  if (isMap(parent) && path.length > 0) {
    const pair = parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1));
    if (!isScalar(pair?.key) || !pair.key.range) return null;
    const last = isScalar(pair.value) ? pair.value : pair.key;
    return [pair.key.range[0], (last.range ?? pair.key.range)[1]];
  }
  const node = document.getIn(path, true);
  return isNode(node) && node.range ? node.range : null;
}

function nearestRange(document: Document, path: PropertyKey[]): Range {
  return rangeOf(document, path) ?? (path.length ? nearestRange(document, path.slice(0, -1)) : [0, 0]);
}

/** Measured on the text, because the YAML parser recurses and would overflow its stack first. */
function tooDeepAt(text: string): number {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\\n]|\\.)*"|#.*|[[\]{}]|^[ ?-]+/gm)) {
    if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth--;
    const blockDepth = /^[ ?-]/.test(token) ? token.length / 8 : 0;
    if (Math.max(depth, blockDepth) > LIMITS.yamlDepth) return index;
  }
  return -1;
}

/** Reads YAML or JSON, and gives either the workload or every problem with its place. */
export function checkWorkload(source: string): CheckedWorkload {
  const text = withoutPackaging(source);
  const lines = new LineCounter();
  const at = ([from, to]: Range, message: string): Problem => {
    const { line, col } = lines.linePos(from);
    return { message, line: Math.max(1, line), column: Math.max(1, col), from, to };
  };
  const failed = (...problems: Problem[]): CheckedWorkload => ({ workload: null, problems });

  if (text.length > LIMITS.workloadBytes) {
    return failed(at([0, 0], `a workload may take ${formatBytes(LIMITS.workloadBytes)}; use fewer phases`));
  }
  const deep = tooDeepAt(text);
  if (deep >= 0) {
    const problem = at(
      [deep, deep + 1],
      `nesting passes the limit of ${LIMITS.yamlDepth} levels; a workload needs 7`,
    );
    return failed({ ...problem, line: text.slice(0, deep).split('\n').length, column: 1 });
  }
  const document = parseDocument(text, {
    lineCounter: lines,
    prettyErrors: false,
    merge: true,
    logLevel: 'silent',
  });
  // Later syntax errors mostly follow from the first.
  if (document.errors.length) return failed(at(document.errors[0].pos, document.errors[0].message));
  if (!isMap(document.contents))
    return failed(at([0, 0], 'a workload is YAML or JSON with a list of "phases"'));

  let data: unknown;
  try {
    data = withPlainValues(document.toJS({ maxAliasCount: LIMITS.yamlAliases }));
  } catch (error) {
    return failed(
      at([0, 0], `${messageOf(error)} (the limit is ${LIMITS.yamlAliases} aliases; write the values out)`),
    );
  }

  const { data: workload, error } = workloadSchema.safeParse(data);
  const faults = workload ? inconsistencies(workload) : faultsOf(error.issues);
  if (workload && faults.length === 0)
    return {
      workload: Object.hasOwn(data as object, 'gomaxprocs') ? workload : { ...workload, leavesProcs: true },
      problems: [],
    };

  const isMissing = ({ path }: Fault): boolean =>
    isMap(document.getIn(path.slice(0, -1), true)) && !rangeOf(document, path) && !workload;
  // A misspelt key is also a missing one; its own message already names the cure.
  const isSuggested = ({ path }: Fault): boolean =>
    faults.some(({ message }) => message.endsWith(`mean "${String(path.at(-1))}"?`));
  const problems = faults
    .filter((fault) => !(isMissing(fault) && isSuggested(fault)))
    .map((fault) => {
      const cause = isMissing(fault) ? `this key is required (${fault.message})` : fault.message;
      const path = pathText(fault.path);
      return { ...at(nearestRange(document, fault.path), `${path}: ${cause}`), field: { path, cause } };
    });
  return failed(...problems.sort((a, b) => a.from - b.from).slice(0, 20));
}

export function parseWorkload(text: string, sourceName = 'workload'): Workload {
  const { workload, problems } = checkWorkload(text);
  if (!workload) throw problemsError(sourceName, problems);
  return workload;
}

/** A workload from data that no person wrote, so that its faults need no place in a text. */
export function workloadFrom(data: unknown): Workload {
  const { data: workload, error } = workloadSchema.safeParse(data);
  if (workload) return workload;
  const [{ path, message }] = faultsOf(error.issues);
  throw new InputError(`the figures are beyond what a workload can hold (${pathText(path)}: ${message})`);
}
