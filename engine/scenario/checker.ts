import { formatCount, listed, plural } from '../base/format';
import type { Share } from '../base/units';
import { Machine, type Rules } from './machine';
import type { Move, Scenario } from './model';
import { replay } from './stepper';

const DEFAULT_MAX_STATES = 1_000_000;

export interface Verdict {
  /** Null when the search stopped before it had seen every state. */
  safe: boolean | null;
  exhausted: boolean;
  states: number;
  /** The shortest way to lose an object. */
  counterexample: { move: Move; text: string }[] | null;
  lost: string[];
  /** Statements that did nothing in any interleaving, which is more likely a slip than a proof. */
  idleLines: number[];
}

function counterexampleOf(
  scenario: Scenario,
  rules: Rules,
  moves: Move[],
): Pick<Verdict, 'counterexample' | 'lost'> {
  const frames = replay(scenario, rules, moves);
  return {
    counterexample: moves.map((move, index) => ({ move, text: frames[index + 1].sentence })),
    lost: frames[moves.length].lost.map((id) => scenario.nodes[id].name),
  };
}

/**
 * Tries every interleaving of the goroutines' statements with the collector's steps, over any number of
 * cycles and any order of scanning. The search is breadth-first, so the first loss found is the shortest.
 */
export function check(
  scenario: Scenario,
  rules: Rules,
  maxStates = DEFAULT_MAX_STATES,
  onProgress?: (done: Share) => void,
): Verdict {
  const machine = new Machine(scenario, rules);
  const states = [machine.save()];
  const seen = new Set(states);
  const parents = [-1];
  const arrivals: Move[] = [{ type: 'start' }];
  const idle = new Set(scenario.goroutines.flatMap(({ statements }) => statements.map(({ line }) => line)));
  const pathTo = (index: number): Move[] => (index === 0 ? [] : [...pathTo(parents[index]), arrivals[index]]);
  const open = { exhausted: false, counterexample: null, lost: [], idleLines: [] };

  for (let index = 0; index < states.length; index++) {
    if (index % 4096 === 0) onProgress?.(states.length / maxStates);
    machine.restore(states[index]);
    for (const move of [...machine.collectorMoves(), ...machine.goroutineMoves()]) {
      machine.restore(states[index]);
      const statement =
        move.type === 'run' && scenario.goroutines[move.goroutine].statements[machine.next[move.goroutine]];
      const effect = machine.apply(move);
      if (statement && effect && !('skipped' in effect)) idle.delete(statement.line);
      const state = machine.save();
      if (seen.has(state)) continue;
      if (states.length === maxStates) return { ...open, safe: null, states: maxStates };
      seen.add(state);
      states.push(state);
      parents.push(index);
      arrivals.push(move);
      if ((move.type === 'sweep' || move.type === 'run') && machine.lost().length > 0) {
        return {
          ...open,
          safe: false,
          states: states.length,
          ...counterexampleOf(scenario, rules, pathTo(states.length - 1)),
        };
      }
    }
  }
  return { ...open, safe: true, exhausted: true, states: states.length, idleLines: [...idle] };
}

export function verdictText({ safe, states, counterexample, lost }: Verdict): string {
  if (safe) return `safe, ${plural(states, 'state')}`;
  if (!counterexample)
    return `not exhausted: no loss in the first ${formatCount(states)} states, which is the limit`;
  return `unsafe: ${listed(lost)} can be lost in ${plural(counterexample.length, 'step')}`;
}

export function idleLinesText({ idleLines }: Verdict): string | null {
  if (idleLines.length === 0) return null;
  return `${idleLines.length > 1 ? 'lines' : 'line'} ${listed(idleLines)} did nothing in any interleaving: a pointer there is nil or out of reach`;
}
