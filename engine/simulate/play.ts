import { InputError } from '../base/errors';
import { formatCount, formatSeconds } from '../base/format';
import type { Share } from '../base/units';
import type { Cycle } from '../run/cycle';
import type { Sample } from '../run/run';
import type { Settings } from '../run/settings';
import { Phases } from '../runtime/collector/phases';
import { Process } from '../runtime/collector/process';
import { STEPS_PER_RUN, TIME_SLACK, Triggers } from '../runtime/collector/triggers';
import type { EngineHeap, EngineSetup } from './engine';
import { leastCyclesLeft } from './estimate';

export interface Played {
  process: Process;
  cycles: Cycle[];
  contexts: Phases['contexts'];
  samples: Sample[];
  /** By layout: objects allocated in a warm-up, which the results leave out. */
  warmUpObjects: number[];
}

export interface PlayOptions {
  maxCycles: number;
  /** Ends the run once it has had this many cycles, not counting a warm-up's. */
  stopAfterCycles?: number;
  samples?: boolean;
  onProgress?: (done: Share) => void;
}

/** By this many cycles the pacer has settled, and only a few milliseconds have gone. */
const FIRST_ESTIMATE = 4096;
const REMEDY = 'shorten the workload, or raise GOGC or GOMEMLIMIT';

/** Plays a workload to its end on either engine's heap. */
export function play(setup: EngineSetup, settings: Settings, heap: EngineHeap, options: PlayOptions): Played {
  const { plan } = setup;
  const process = new Process(plan, settings, setup.collector, setup.costs, heap);
  const phases = new Phases(process, setup.seed);
  const triggers = new Triggers(process);
  const samples: Sample[] = [];
  const sample = (): void => {
    const { now: seconds, memory } = process;
    samples.push({
      seconds,
      heapBytes: Math.round(heap.heapBytes),
      memoryBytes: Math.round(memory.totalBytes),
      ledger: memory.ledger(process.pacer.marked),
    });
  };
  let nextSampleAt = 0;
  process.onElapse = () => {
    if (heap.programTime < nextSampleAt || options.samples === false) return;
    nextSampleAt = heap.programTime + (0.999 * plan.duration) / STEPS_PER_RUN;
    sample();
    options.onProgress?.(heap.programTime / plan.duration);
  };
  process.elapse(0, 0, 0);

  let warmingUp = plan.workload.phases[0].warmUp;
  let warmUpObjects: number[] = [];
  let nextEstimate = options.stopAfterCycles === undefined ? FIRST_ESTIMATE : Infinity;

  let ended: Cycle | null = null;
  for (let trigger = triggers.next(ended); trigger; trigger = triggers.next(ended)) {
    if (phases.cycles.length === options.maxCycles) {
      throw new InputError(
        `the run passes the limit of ${formatCount(options.maxCycles)} cycles ${formatSeconds(heap.programTime)} ` +
          `into its ${formatSeconds(plan.duration)}; ${REMEDY}`,
      );
    }
    if (phases.cycles.length === nextEstimate) {
      const least = nextEstimate + leastCyclesLeft(process, phases.cycles[nextEstimate - 1]);
      if (least > options.maxCycles)
        throw new InputError(
          `the run would pass the limit of ${formatCount(options.maxCycles)} cycles: its ${formatSeconds(plan.duration)} take at least ${formatCount(least)}; ${REMEDY}`,
        );
      nextEstimate *= 2;
    }
    const endsWarmUp =
      warmingUp && trigger === 'forced' && heap.programTime >= plan.workload.phases[0].duration - TIME_SLACK;
    ended = phases.collect(trigger);
    if (endsWarmUp && !process.outOfMemory) {
      warmingUp = false;
      warmUpObjects = Array.from(heap.accounts().objectsByLayout);
      phases.restartRecords();
      samples.length = nextSampleAt = 0;
      process.elapse(0, 0, 0);
    }
    if (!warmingUp && phases.cycles.length === options.stopAfterCycles) break;
  }
  sample();
  return { process, cycles: phases.cycles, contexts: phases.contexts, samples, warmUpObjects };
}
