import { NIL, type ObjectId } from '../runtime/heap/object-graph';
import type { NodeTable } from './builder';
import type { Node, Placement, Scenario, Statement, Value } from './model';

/** `to` receives `from` after this many dereferences; -1 is its address. Fields are not told apart, as in Go. */
interface Flow {
  to: ObjectId;
  from: ObjectId;
  derefs: number;
  reason: string;
  /** Said first when the address taken is of a part. */
  spread?: string;
}

/** Stands for all memory that outlives the frame, or that cannot be shown not to. */
const OUTSIDE = NIL;

function displayName(node: Node): string {
  return node.kind === 'backing' ? `the backing array of ${node.name.slice(0, -2)}` : node.name;
}

function sourceOf(value: Value, nodes: Node[]): Pick<Flow, 'from' | 'derefs' | 'spread'> | null {
  if (value.type === 'nil') return null;
  if (value.type === 'new') return { from: value.node, derefs: -1 };
  if (value.type === 'load') return { from: value.place.node, derefs: value.place.indirect ? 1 : 0 };
  const { name, kind } = nodes[value.node];
  const spreads = {
    whole: undefined,
    field: `A field takes its whole struct with it, so the address of a field of ${name} counts as that of ${name}.`,
    element:
      kind === 'slice'
        ? `An element takes the whole backing array of ${name} with it, though not the slice header.`
        : `An element takes its whole array with it, so the address of an element of ${name} counts as that of ${name}.`,
  };
  return { from: value.node, derefs: value.indirect ? 0 : -1, spread: spreads[value.part] };
}

function sinkOf({ verb, target, line, text }: Statement, nodes: Node[]): Pick<Flow, 'to' | 'reason'> {
  const node = nodes[target.node];
  const outside = (why: string): Pick<Flow, 'to' | 'reason'> => ({
    to: OUTSIDE,
    reason: `Line ${line}, \`${text}\`, ${why}.`,
  });
  if (verb === 'return') return outside('returns it, so it outlives its frame');
  if (verb === 'go') return outside('hands it to another goroutine');
  if (target.indirect) return outside('stores it through a pointer, so where it ends up cannot be ruled out');
  if (node.region === 'globals') return outside('stores it in a global, where any goroutine may reach it');
  if (node.region === 'heap') return outside(`stores it in heap object ${node.name}`);
  return { to: node.id, reason: `Line ${line}, \`${text}\`, stores it in ${node.name}.` };
}

function flowsOf({ nodes, goroutines }: Scenario): Flow[] {
  const declared = nodes.flatMap((node) =>
    node.initial
      .filter((target) => target !== NIL)
      .map((target): Flow => ({
        to: node.owner !== null && node.owner === nodes[target].owner ? node.id : OUTSIDE,
        from: target,
        derefs: -1,
        reason:
          node.kind === 'slice'
            ? `The slice header ${node.name} points to it.`
            : `${node.name} points to it from the start (line ${node.line}).`,
      })),
  );
  const assigned = goroutines.flatMap(({ statements }) =>
    statements.flatMap((statement) => {
      const source = sourceOf(statement.value, nodes);
      return source ? [{ ...source, ...sinkOf(statement, nodes) }] : [];
    }),
  );
  return [...declared, ...assigned];
}

/** Every variable whose address reaches `sink`, with the shortest chain of flows that takes it there. */
function addressesReaching(sink: ObjectId, flows: Flow[]): Map<ObjectId, Flow[]> {
  const leastDerefs = new Map([[sink, 0]]);
  const reached = new Map<ObjectId, Flow[]>();
  const queue = [{ node: sink, derefs: 0, chain: [] as Flow[] }];
  for (const { node, derefs, chain } of queue) {
    for (const flow of flows.filter(({ to }) => to === node)) {
      const total = derefs + flow.derefs;
      // A variable whose address arrives is walked as a sink of its own, so this walk ends there.
      if (total < 0 && !reached.has(flow.from)) reached.set(flow.from, [flow, ...chain]);
      if (total < 0 || total >= (leastDerefs.get(flow.from) ?? Infinity)) continue;
      leastDerefs.set(flow.from, total);
      queue.push({ node: flow.from, derefs: total, chain: [flow, ...chain] });
    }
  }
  return reached;
}

/** By variable: why it escapes. */
function escapes(scenario: Scenario): Map<ObjectId, string[]> {
  const flows = flowsOf(scenario);
  const reasons = new Map<ObjectId, string[]>([[OUTSIDE, []]]);
  for (const [sink, sinkReasons] of reasons) {
    for (const [id, chain] of addressesReaching(sink, flows)) {
      if (reasons.has(id) || scenario.nodes[id].region !== 'stack') continue;
      const own = chain.flatMap(({ spread, reason }) => (spread ? [spread, reason] : [reason]));
      const holder = displayName(scenario.nodes[sink]);
      const inherited =
        sink === OUTSIDE
          ? []
          : [`Whatever an escaped value points to escapes too, and ${holder} escapes:`, ...sinkReasons];
      reasons.set(id, [...own, ...inherited]);
    }
  }
  return reasons;
}

/** Moves each variable that escapes to the heap, leaving a pointer to it in its frame as Go's compiler does. */
export function placeVariables(scenario: Scenario, table: NodeTable): void {
  if (!scenario.escapeAnalysis) return;
  const reasons = escapes(scenario);
  const variables = scenario.nodes.filter((node) => node.region === 'stack' && !node.isResult);
  scenario.placements = variables.map((node): Placement => {
    const why = reasons.get(node.id);
    if (!why) return { name: node.name, place: 'stack', reasons: ['Its address never leaves the frame.'] };
    node.region = 'heap';
    if (node.kind !== 'backing' && !node.late)
      table.add(`&${node.name}`, 'pointer', node.line, 'stack', node.owner).initial[0] = node.id;
    return { name: node.name, place: 'heap', reasons: why };
  });
}
