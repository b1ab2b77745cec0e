import type { Bytes, Nanoseconds, Share } from '../base/units';
import type { Collector } from '../runtime/collector/collector';
import type { HeapModel } from '../runtime/collector/heap-model';
import { type Layout, LayoutTable } from '../runtime/heap/layouts';
import type { CostModel } from '../workload/costs';
import type { Plan } from '../workload/plan';

/** All that an engine is built from. */
export interface EngineSetup {
  plan: Plan;
  collector: Collector;
  costs: CostModel;
  procs: number;
  seed: number;
  layouts: Layout[];
  /** By mix, then by shape. */
  layoutsByMix: Layout[][];
  ballast: Layout | null;
}

/** An engine's account of a run, from which the profile is made. */
export interface Accounts {
  objectsByLayout: ArrayLike<number>;
  markNsByLayout: ArrayLike<Nanoseconds>;
  liveBytesBySite: Bytes[];
  fragmentation(sizeClass: number): Share | null;
}

export interface EngineHeap extends HeapModel {
  accounts(): Accounts;
}

export function setUpEngine(
  plan: Plan,
  collector: Collector,
  costs: CostModel,
  procs: number,
  seed: number,
): EngineSetup {
  const table = new LayoutTable(collector, costs);
  const layoutsByMix = plan.mixes.map((mix) => mix.shapes.map((shape) => table.add(mix.site, shape)));
  const size = Math.round(plan.workload.ballast);
  const ballast = size > 0 ? table.add(plan.sites.length, { size, pointerWords: 0 }) : null;
  return { plan, collector, costs, procs, seed, layouts: table.layouts, layoutsByMix, ballast };
}
