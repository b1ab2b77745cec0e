import { ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { BARRIER_IDS, COLLECTOR_IDS } from '../../engine/run/modes';
import { DEFAULT_SETTINGS } from '../../engine/run/settings';
import { BARRIERS } from '../../engine/runtime/collector/barriers';
import { idleLinesText, verdictText } from '../../engine/scenario/checker';
import { rulesFor } from '../../engine/scenario/rules';
import { SCENARIO_TEXTS } from '../../engine/scenario/shipped';
import { useIsRunning } from '../shell/shell';
import { Explained } from '../widgets/Explained';
import { Checkbox, Select } from '../widgets/fields';
import { changeRules, checkCurrent, CHECKING, openScenario, useMicroscope } from './state';

const OWN = '';
const DRAFT = '(draft)';

export function RuleControls(): ReactNode {
  const { name, text, draft, scenario, broken, rules: choice, verdict } = useMicroscope();
  const checking = useIsRunning(CHECKING);
  const rules = rulesFor(choice);
  const isShipped = SCENARIO_TEXTS.get(name) === text;
  const names = [
    ...(isShipped ? [] : [[OWN, SCENARIO_TEXTS.has(name) ? `${name} (edited)` : name] as const]),
    ...(draft && draft.text !== text ? [[DRAFT, `${draft.name} (your last edit)`] as const] : []),
    ...SCENARIO_TEXTS.keys(),
  ];
  const stopped = !rules.concurrentMark;
  return (
    <div className="stack padded">
      <Select
        stacked
        label="Scenario"
        value={isShipped ? name : OWN}
        options={names}
        onChange={(next) =>
          draft && next === DRAFT
            ? openScenario(draft.name, draft.text)
            : openScenario(next, SCENARIO_TEXTS.get(next) ?? '')
        }
      />
      {scenario?.about && <p>{scenario.about}</p>}
      {scenario?.escapeAnalysis === false && (
        <p className="hint">
          Escape analysis is off, as in textbook diagrams: objects stay on their stack even if the heap points
          to them. Real Go never allows that.
        </p>
      )}
      <div className="stack section-start">
        <Select
          label="Collector"
          term="collector"
          value={choice.collector ?? DEFAULT_SETTINGS.collector}
          options={COLLECTOR_IDS}
          onChange={(collector) => changeRules({ collector })}
        />
        <Select
          stacked
          label="Write barrier"
          term="barrier"
          value={rules.barrier.id}
          disabled={stopped}
          options={BARRIER_IDS.map((id) => [id, BARRIERS[id].label] as const)}
          onChange={(barrier) => changeRules({ ...choice, barrier })}
        />
        <Checkbox
          checked={rules.stackRescan}
          disabled={stopped}
          onChange={(rescan) => changeRules({ ...choice, rescan })}
        >
          <Explained term="rescan">Re-scan stacks at the end</Explained>
        </Checkbox>
        <Checkbox
          checked={rules.stackSnapshot}
          disabled={stopped}
          onChange={(snapshot) => changeRules({ ...choice, snapshot })}
        >
          <Explained term="snapshot">Snapshot stacks at the start</Explained>
        </Checkbox>
      </div>
      <div className="stack section-start">
        <button className="button" disabled={broken || checking} onClick={() => void checkCurrent()}>
          <ShieldCheck /> Check every interleaving
        </button>
        {verdict && (
          <p className={verdict.safe ? 'banner good' : 'banner'} role="status">
            <strong>{verdictText(verdict)}.</strong>{' '}
            {verdict.counterexample ? 'That shortest way is now loaded: press Play.' : idleLinesText(verdict)}
          </p>
        )}
      </div>
    </div>
  );
}
