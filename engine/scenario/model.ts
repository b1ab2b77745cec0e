import type { CollectorId } from '../run/modes';
import type { ObjectId } from '../runtime/heap/object-graph';

/** A bare `object` name means a pointer to it; a bare `pointer` or `slice` name means its value. */
export type NodeKind = 'object' | 'struct' | 'array' | 'slice' | 'backing' | 'pointer' | 'int';

/** A global, a variable or an object. Each is one node of the graph. */
export interface Node {
  id: ObjectId;
  name: string;
  kind: NodeKind;
  line: number;
  region: 'globals' | 'heap' | 'stack';
  /** The goroutine that declared it, even if it then escaped. */
  owner: number | null;
  fields: string[];
  /** By field. */
  initial: ObjectId[];
  /** Made by a `new` statement, so absent at first. */
  late: boolean;
  /** Belongs to the caller, so it outlives a `return`. */
  isResult: boolean;
}

/** A pointer-sized slot: a field of `node`, or with `indirect` a field of what `node` points to. */
export interface Place {
  node: ObjectId;
  field: string;
  indirect: boolean;
}

export type Value =
  | { type: 'nil' }
  | { type: 'load'; place: Place }
  /** `part` is what the pointer goes to within the node. */
  | { type: 'address'; node: ObjectId; indirect: boolean; part: 'whole' | 'field' | 'element' }
  | { type: 'new'; node: ObjectId };

export interface Statement {
  line: number;
  text: string;
  verb: 'assign' | 'return' | 'go';
  target: Place;
  value: Value;
}

export interface Goroutine {
  name: string;
  statements: Statement[];
}

export type Move =
  | { type: 'start' | 'scan-globals' | 'finish' | 'sweep' }
  | { type: 'scan-stack' | 'run'; goroutine: number }
  | { type: 'scan-object'; object: ObjectId };

export interface Placement {
  name: string;
  place: 'stack' | 'heap';
  /** From the variable itself out to the root cause. */
  reasons: string[];
}

export interface Scenario {
  title: string;
  about: string;
  /** The collector that tells its story best. */
  collector: CollectorId;
  /** Off, every variable stays on its stack, as textbook diagrams draw it. */
  escapeAnalysis: boolean;
  cycles: number;
  /** By id. The first stands for nil. */
  nodes: Node[];
  goroutines: Goroutine[];
  story: Move[];
  placements: Placement[];
}

/** The one field of a pointer, and of a slice header. */
export const VALUE_FIELD = '';
