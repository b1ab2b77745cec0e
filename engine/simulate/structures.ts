import { EDGES_PER_OBJECT } from '../runtime/heap/object-graph';
import { type LaneRule } from '../workload/lanes';
import { laneRetain, type Mix, type SiteRule } from '../workload/plan';

/**
 * The shape of the pointer graph. A lane's objects are linked, in order of birth, into small trees that
 * die whole; node i has the children `fanOut × i + 1` and on. The roots hang from the site's table.
 */
export interface Structure {
  fanOut: number;
  /** Objects at each depth. */
  levels: number[];
  size: number;
}

const TREE_DEPTH = 3;
const LIST_LENGTH = 8;
/** A lane with fewer objects holds them singly, since a tree's common death would blur its live size. */
const MIN_OBJECTS_FOR_TREES = 2048;
export const LARGEST_STRUCTURE = 1 + EDGES_PER_OBJECT + EDGES_PER_OBJECT ** 2;

function structure(fanOut: number, depth: number): Structure {
  const levels = Array.from({ length: depth }, (_, level) => fanOut ** level);
  return { fanOut, levels, size: levels.reduce((sum, count) => sum + count) };
}

const FAN_OUTS = Array.from({ length: EDGES_PER_OBJECT + 1 }, (_, fanOut) => fanOut);
const SINGLES = FAN_OUTS.map((fanOut) => structure(fanOut, 1));
/** Objects with one pointer can only form lists. */
const LINKED = FAN_OUTS.map((fanOut) => structure(fanOut, [1, LIST_LENGTH][fanOut] ?? TREE_DEPTH));

function fanOutOf(mix: Mix): number {
  return Math.min(EDGES_PER_OBJECT, ...mix.shapes.map((shape) => shape.pointerWords));
}

export function structureOf(rule: SiteRule, lane: LaneRule, pooled: boolean): Structure {
  const heldBytes = Math.min(rule.rate * lane.share * lane.lifetime, laneRetain(rule, lane, 0));
  const linked = !pooled && heldBytes / rule.mix.meanSize >= MIN_OBJECTS_FOR_TREES;
  return (linked ? LINKED : SINGLES)[fanOutOf(rule.mix)];
}
