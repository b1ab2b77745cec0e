import { yaml } from '@codemirror/lang-yaml';
import { Save } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Problem } from '../../../engine/base/errors';
import { checkWorkload } from '../../../engine/workload/parse';
import { CodeEditor } from '../../widgets/CodeEditor';
import { Segmented } from '../../widgets/Segmented';
import { editWorkload, saveWorkload } from '../actions';
import { WorkloadForm } from './WorkloadForm';

const YAML = yaml();

function problemsIn(text: string): Problem[] {
  return checkWorkload(text).problems;
}

export function WorkloadEditor({ text }: { text: string }): ReactNode {
  const [view, setView] = useState<'Form' | 'Text'>('Form');
  return (
    <div className="editor">
      <div className="row padded">
        <Segmented label="Editor" value={view} options={['Form', 'Text']} onChange={setView} />
        <button className="button push" onClick={() => void saveWorkload()}>
          <Save /> Save as…
        </button>
      </div>
      {view === 'Form' ? (
        <WorkloadForm text={text} onChange={editWorkload} />
      ) : (
        <CodeEditor
          label="Workload text"
          text={text}
          onChange={editWorkload}
          problemsIn={problemsIn}
          language={YAML}
        />
      )}
    </div>
  );
}
