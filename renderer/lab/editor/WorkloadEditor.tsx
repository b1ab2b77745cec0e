import { yaml } from '@codemirror/lang-yaml';
import { Redo2, Save, Trash2, Undo2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Problem } from '../../../engine/base/errors';
import { checkWorkload } from '../../../engine/workload/parse';
import { undoOrRedo } from '../../shell/shell';
import { useUndo } from '../../shell/undo';
import { CodeEditor } from '../../widgets/CodeEditor';
import { Segmented } from '../../widgets/Segmented';
import { saveWorkload } from '../actions';
import { useLibrary } from '../library';
import { deleteWorkload, editWorkload, shownOwn } from '../own-workloads';
import { useLab } from '../state';
import { WorkloadForm } from './WorkloadForm';

const YAML = yaml();

function problemsIn(text: string): Problem[] {
  return checkWorkload(text).problems;
}

export function WorkloadEditor({ text }: { text: string }): ReactNode {
  const [view, setView] = useState<'Form' | 'Text'>('Form');
  const { done, undone } = useUndo();
  const ownKey = useLab((lab) => shownOwn(lab)?.key);
  const own = useLibrary(({ workloads }) => workloads.find(({ key }) => key === ownKey));
  return (
    <div className="editor">
      <div className="row padded">
        <Segmented label="Editor" value={view} options={['Form', 'Text']} onChange={setView} />
        {(
          [
            ['undo', 'Undo', done, <Undo2 />],
            ['redo', 'Redo', undone, <Redo2 />],
          ] as const
        ).map(([direction, word, steps, picture]) => (
          <button
            key={word}
            className="icon-button"
            aria-label={word}
            title={`${word} ${steps.at(-1)?.label ?? ''}`}
            disabled={steps.length === 0}
            onClick={() => void undoOrRedo(direction)}
          >
            {picture}
          </button>
        ))}
        <span className="hint clipped push-after">
          {own ? 'Kept as you type' : 'An edit makes your own copy'}
        </span>
        {own && (
          <button
            className="icon-button"
            aria-label={`Delete ${own.name}`}
            title={`Delete ${own.name}`}
            onClick={() => deleteWorkload(own)}
          >
            <Trash2 />
          </button>
        )}
        <button className="button" onClick={() => void saveWorkload()}>
          <Save /> Save as…
        </button>
      </div>
      {view === 'Form' ? (
        <WorkloadForm text={text} onChange={editWorkload} />
      ) : (
        <CodeEditor
          label="Workload text"
          text={text}
          onChange={(typed) => editWorkload(typed, 'text')}
          problemsIn={problemsIn}
          language={YAML}
        />
      )}
    </div>
  );
}
