import { Save } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Problem } from '../../engine/base/errors';
import { fileNameFor } from '../../engine/base/format';
import { checkScenario } from '../../engine/scenario/parse';
import { textFile } from '../carrier/files';
import { save } from '../shell/files';
import { CodeEditor } from '../widgets/CodeEditor';
import { Empty } from '../widgets/Empty';
import { TabSet } from '../widgets/TabSet';
import { RuleControls } from './RuleControls';
import { Stage } from './Stage';
import { editScenario, useMicroscope } from './state';

function problemsIn(text: string): Problem[] {
  return checkScenario(text).problems;
}

export function MicroscopeScreen(): ReactNode {
  const { name, text, scenario, editing } = useMicroscope();
  const editor = (
    <div className="editor">
      <div className="row padded">
        <span className="hint">
          Declare objects, globals and goroutines. Indented lines are a goroutine’s variables and statements.
        </span>
        <button
          className="button"
          onClick={() => void save(textFile(fileNameFor(name.replace(/\.scenario$/, ''), 'scenario'), text))}
        >
          <Save /> Save as…
        </button>
      </div>
      <CodeEditor label="Scenario text" text={text} onChange={editScenario} problemsIn={problemsIn} />
    </div>
  );
  return (
    <div className="screen">
      <aside className={editing ? 'sidebar wide' : 'sidebar'} aria-label="Scenario and rules">
        <TabSet
          label="Sidebar"
          value={editing ? 'edit' : 'rules'}
          onChange={(tab) => useMicroscope.setState({ editing: tab === 'edit' })}
          tabs={[
            { id: 'rules', label: 'Rules', content: <RuleControls /> },
            { id: 'edit', label: 'Edit scenario', content: editor },
          ]}
        />
      </aside>
      {scenario ? (
        <Stage scenario={scenario} withActors={!editing} />
      ) : (
        <main>
          <Empty title="This scenario has problems">They are listed under its text.</Empty>
        </main>
      )}
    </div>
  );
}
