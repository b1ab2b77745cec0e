import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sumOf } from '../../base/maths';
import { COLLECTOR_IDS } from '../../run/modes';
import { collectorFor } from '../../runtime/collector/collector';
import { BLACK, EDGES_PER_OBJECT, FREE, NIL, WHITE } from '../../runtime/heap/object-graph';
import { randomWorkload } from '../../testing';
import { DEFAULT_COSTS } from '../../workload/costs';
import { parseWorkload } from '../../workload/parse';
import { planWorkload } from '../../workload/plan';
import { setUpEngine } from '../engine';
import { play } from '../play';
import { settingsFor } from '../simulate';
import { ObjectHeap } from './object-heap';

/** Watches every cycle with a walk of its own, which shares no code with the marker or the checkmark. */
class AuditedHeap extends ObjectHeap {
  faults = new Set();
  missed = 0;
  /** For each slot, how many cycles have ended since it was seen unreachable. */
  garbageAge = new Map();

  reachable() {
    const { mutator, graph } = this;
    const tables = mutator
      .tables()
      .flatMap((table) =>
        Array.from({ length: table.length }, (_, at) => table.slots[(table.head + at) & table.mask]),
      );
    const found = new Set([...mutator.globals, ...mutator.moves.stackSlots, ...tables]);
    found.delete(NIL);
    for (const object of found) {
      if (graph.colour[object] === FREE) this.faults.add('a reachable object was freed');
      if (this.setup.layouts[graph.layout[object]].pointerWords === 0) continue;
      for (const child of graph.edges.subarray(object * EDGES_PER_OBJECT, (object + 1) * EDGES_PER_OBJECT))
        if (child !== NIL) found.add(child);
    }
    return found;
  }

  slotBytesOf(colours) {
    let bytes = 0;
    for (let object = 1; object < this.graph.size; object++) {
      if (colours.includes(this.graph.colour[object]))
        bytes += this.setup.layouts[this.graph.layout[object]].slotBytes;
    }
    return bytes;
  }

  finishMarking() {
    const reachable = this.reachable();
    const outcome = super.finishMarking();
    const { colour, size } = this.graph;
    for (const object of reachable) if (colour[object] !== BLACK) this.missed++;
    for (let object = 1; object < size; object++) {
      if (colour[object] !== BLACK || reachable.has(object)) this.garbageAge.delete(object);
      else this.garbageAge.set(object, (this.garbageAge.get(object) ?? 0) + 1);
    }
    if ([...this.garbageAge.values()].some((age) => age > 1)) this.faults.add('garbage outlived two cycles');
    if (outcome.markedBytes !== this.slotBytesOf([BLACK])) this.faults.add('marked bytes do not add up');
    if (this.footprint.objectBytes !== this.slotBytesOf([BLACK, WHITE]))
      this.faults.add('object bytes do not add up');
    if (
      this.footprint.objectBytes > this.footprint.inUseBytes ||
      this.footprint.inUseBytes > this.footprint.retainedBytes
    )
      this.faults.add('pages do not add up');
    return outcome;
  }
}

function audit(text, chosen, seed) {
  const plan = planWorkload(parseWorkload(text));
  const settings = settingsFor(plan.workload, chosen);
  const setup = setUpEngine(plan, collectorFor(settings), DEFAULT_COSTS, settings.gomaxprocs, seed);
  const heap = new AuditedHeap(setup);
  const { cycles } = play(setup, settings, heap, { maxCycles: 10_000 });
  heap.reachable();
  return {
    faults: [...heap.faults],
    missed: heap.missed,
    counted: sumOf(cycles, (cycle) => cycle.lostObjects),
    cycles: cycles.length,
  };
}

const SAFE = [
  ...COLLECTOR_IDS.filter((id) => id !== 'no-barrier').map((collector) => ({ collector })),
  { hybridBarrier: 'designed' },
  { gcstoptheworld: 1 },
  { collector: 'no-barrier', gcstoptheworld: 2 },
];

test.each(SAFE)(
  '%o frees nothing reachable, frees garbage within two cycles, and its bytes add up',
  (settings) => {
    fc.assert(
      fc.property(randomWorkload, fc.nat(), (text, seed) => {
        const result = audit(text, settings, seed);
        expect(result).toMatchObject({ faults: [], missed: 0, counted: 0 });
        expect(result.cycles).toBeGreaterThan(0);
      }),
      {
        numRuns: Number(process.env.FUZZ_RUNS ?? 12),
        seed: Number(process.env.FUZZ_SEED ?? SAFE.indexOf(settings)),
      },
    );
  },
);

test('with no barrier the same walk finds losses, and the run counts exactly those', () => {
  const results = fc.sample(randomWorkload, 12).map((text) => audit(text, { collector: 'no-barrier' }, 1));
  expect(sumOf(results, ({ missed }) => missed)).toBeGreaterThan(100);
  for (const { missed, counted, faults } of results) expect([counted, faults]).toEqual([missed, []]);
});
