import { FileText, FlaskConical, Play, Terminal } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { presets } from '../../engine/workload/presets';
import { isDesktop } from '../carrier/client';
import { ownSubject, useLibrary } from '../lab/library';
import { SourceSelect } from '../lab/SourceSelect';
import { presetSubject, useLab } from '../lab/state';
import { useIsRunning } from '../shell/shell';
import { Select, toggled } from '../widgets/fields';
import { Menu } from '../widgets/Menu';
import { TabSet } from '../widgets/TabSet';
import { ArmChoices, Removable } from './ArmChoices';
import { ExperimentFileDialog } from './ExperimentFileDialog';
import {
  changeArms,
  changeForm,
  openStarter,
  runExperiment,
  RUNNING_EXPERIMENT,
  STARTERS,
  useCompare,
} from './state';
import { StoredRuns } from './StoredRuns';

const REPEATS = [1, 4, 6, 10, 20, 30];
const PRESET_NAMES = presets().map(({ name }) => name);

function Question(): ReactNode {
  const { question, name } = useCompare(({ form }) => form);
  const worded = useCompare(({ shown }) => (shown?.design.question ? undefined : shown?.question));
  const isStarter = STARTERS.some((starter) => starter.name === name);
  return (
    <div className="field stacked">
      <div className="row">
        <label htmlFor="question">Question</label>
        <Menu
          items={STARTERS.map((starter) => ({
            label: starter.question,
            onSelect: () => openStarter(starter),
          }))}
          align="start"
          trigger={<button className="link push">Start from another</button>}
        />
      </div>
      <textarea
        id="question"
        rows={2}
        maxLength={2000}
        value={question}
        placeholder={worded}
        onChange={(event) => changeForm({ question: event.target.value, ...(isStarter && { name: '' }) })}
      />
    </div>
  );
}

function Workloads(): ReactNode {
  const subjects = useCompare(({ form }) => form.subjects);
  const own = useLibrary(({ workloads }) => workloads);
  const offered = [...own.map(ownSubject), ...PRESET_NAMES.map(presetSubject)];
  return (
    <div className="workloads">
      <SourceSelect />
      <Menu
        items={offered.map((subject) => ({
          label: subject.name,
          onSelect: () => changeArms({ subjects: [...subjects, subject] }),
        }))}
        align="start"
        trigger={<button className="link">Add another</button>}
      />
      {subjects.map((subject, index) => (
        <Removable
          key={index}
          text={`And ${subject.name}`}
          onRemove={() => changeArms({ subjects: toggled(subjects, subject, false) })}
        />
      ))}
    </div>
  );
}

function Designer(): ReactNode {
  const repeats = useCompare(({ form }) => form.repeats);
  const hasSubject = useLab((lab) => lab.subject !== null);
  const isRunning = useIsRunning(RUNNING_EXPERIMENT);
  const [isEditing, setEditing] = useState(false);
  return (
    <div className="editor">
      <div className="stack padded scroll grow">
        <Question />
        <Workloads />
        <ArmChoices />
        <Select
          label="Repeats"
          term="repeats"
          value={repeats}
          options={[...new Set([...REPEATS, repeats])].sort((a, b) => a - b)}
          onChange={(count) => changeForm({ repeats: count })}
        />
      </div>
      <div className="sidebar-actions paired">
        <button
          className="button primary"
          disabled={!hasSubject || isRunning}
          onClick={() => void runExperiment('model')}
        >
          <Play /> Run and store
        </button>
        <button
          className="button"
          disabled={!hasSubject || isRunning}
          onClick={() => useCompare.setState({ asking: 'go' })}
        >
          <FlaskConical /> On real Go…
        </button>
        <button className="button" onClick={() => setEditing(true)}>
          <FileText /> As a file…
        </button>
        {isDesktop && (
          <button
            className="button"
            disabled={isRunning}
            onClick={() => useCompare.setState({ asking: 'command' })}
          >
            <Terminal /> On your own program…
          </button>
        )}
      </div>
      {isEditing && <ExperimentFileDialog onClose={() => setEditing(false)} />}
    </div>
  );
}

export function CompareSidebar(): ReactNode {
  const tab = useCompare((state) => state.tab);
  return (
    <aside className="sidebar" aria-label="What to compare">
      <TabSet
        label="What to compare"
        value={tab}
        onChange={(chosen) => useCompare.setState({ tab: chosen })}
        tabs={[
          { id: 'experiment', label: 'Experiment', content: <Designer /> },
          { id: 'runs', label: 'Stored runs', content: <StoredRuns /> },
        ]}
      />
    </aside>
  );
}
