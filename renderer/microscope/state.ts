import { create } from 'zustand';
import { type BarrierId, type CollectorId, MODES } from '../../engine/run/modes';
import type { Verdict } from '../../engine/scenario/checker';
import type { Move, Scenario } from '../../engine/scenario/model';
import { checkScenario } from '../../engine/scenario/parse';
import type { RuleChoice } from '../../engine/scenario/rules';
import { SCENARIO_TEXTS } from '../../engine/scenario/shipped';
import { call } from '../carrier/client';
import { goTo, runJob } from '../shell/shell';

interface MicroscopeState {
  name: string;
  text: string;
  /** The last version of the text that had no problems. */
  scenario: Scenario | null;
  broken: boolean;
  rules: RuleChoice;
  /** The user's own order of moves, or a counterexample's. Null follows the scenario's story. */
  moves: Move[] | null;
  step: number;
  verdict: Verdict | null;
  editing: boolean;
  /** The scenario that was last edited. It stays on offer, so that opening another does not lose it. */
  draft?: { name: string; text: string };
}

export const CHECKING = 'Checking every interleaving';
const FIRST_SCENARIO = 'lost-object';
const FROM_THE_START = { moves: null, step: 0, verdict: null };

function opened(name: string, text: string): MicroscopeState {
  const { scenario } = checkScenario(text);
  return {
    name,
    text,
    scenario,
    broken: !scenario,
    editing: !scenario,
    rules: { collector: scenario?.collector },
    ...FROM_THE_START,
  };
}

export const useMicroscope = create<MicroscopeState>(() =>
  opened(FIRST_SCENARIO, SCENARIO_TEXTS.get(FIRST_SCENARIO) ?? ''),
);

export function openScenario(name: string, text: string): void {
  useMicroscope.setState(opened(name, text));
}

export function editScenario(text: string): void {
  const { scenario } = checkScenario(text);
  useMicroscope.setState((old) => {
    const rules =
      scenario && scenario.collector !== old.scenario?.collector
        ? { collector: scenario.collector }
        : old.rules;
    const draft = { name: old.name, text };
    return { text, draft, scenario: scenario ?? old.scenario, broken: !scenario, rules, ...FROM_THE_START };
  });
}

/** The moves stay, so that the same story can be played under other rules. */
export function changeRules(rules: RuleChoice): void {
  useMicroscope.setState({ rules, step: 0, verdict: null });
}

export async function checkCurrent(): Promise<void> {
  const { name, text, rules } = useMicroscope.getState();
  const verdict = await runJob(CHECKING, (job) => call('check', { name, scenario: text, rules }, job));
  const now = useMicroscope.getState();
  if (!verdict || now.text !== text || now.rules !== rules) return;
  useMicroscope.setState(
    verdict.counterexample
      ? { verdict, moves: verdict.counterexample.map(({ move }) => move), step: 0 }
      : { verdict },
  );
}

/** The scenario that shows best what each barrier is for. */
const SCENARIO_OF_BARRIER: Record<BarrierId, string> = {
  none: 'lost-object',
  insertion: 'insertion-rescan',
  deletion: 'deletion-floating',
  hybrid: 'heap-to-stack',
  'hybrid-designed': 'heap-to-stack',
};

export function showBarrierOf(collector: CollectorId): void {
  const { concurrentMark, barrier } = MODES[collector];
  const name = concurrentMark ? SCENARIO_OF_BARRIER[barrier] : 'mark-sweep';
  useMicroscope.setState({ ...opened(name, SCENARIO_TEXTS.get(name) ?? ''), rules: { collector } });
  goTo('microscope');
}
