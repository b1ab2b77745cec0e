import { Copy } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Advice } from '../../engine/advise/recommend';
import { SNIPPET_LABELS, type Snippets } from '../../engine/advise/snippets';
import { adviceTable } from '../../engine/present/sweep-text';
import type { Subject } from '../../engine/run/subject';
import { attempt, notify } from '../shell/shell';
import { Table } from '../widgets/tables';
import { TabSet } from '../widgets/TabSet';
import { openPoint } from './state';

function Pastes({ snippets }: { snippets: Snippets }): ReactNode {
  const [form, setForm] = useState<keyof Snippets>('shell');
  const copy = async (): Promise<void> => {
    await navigator.clipboard.writeText(snippets[form]);
    notify('done', 'Copied.');
  };
  const content = (
    <div className="snippet">
      <pre>{snippets[form]}</pre>
      <button className="button" onClick={() => void attempt(copy)}>
        <Copy /> Copy
      </button>
    </div>
  );
  const tabs = (Object.keys(SNIPPET_LABELS) as (keyof Snippets)[]).map((id) => ({
    id,
    label: SNIPPET_LABELS[id],
    content,
  }));
  return <TabSet label="Form to paste" className="pastes" value={form} onChange={setForm} tabs={tabs} />;
}

export function AdviceCard({ advice }: { advice: Advice & { subject: Subject } }): ReactNode {
  const { settings, snippets, reasons, subject } = advice;
  return (
    <section className={settings ? 'card' : 'card refused'} aria-label="Advice">
      <div className="row">
        <h2 className="verdict">{snippets ? snippets.shell.replace('export', 'Use') : 'Nothing fits'}</h2>
        {settings && (
          <button className="button push" onClick={() => openPoint(subject, settings)}>
            Open in the Lab
          </button>
        )}
      </div>
      <div className="advice">
        <ul className="reasons">
          {reasons.map((reason) => (
            <li key={reason}>{reason}</li>
          ))}
        </ul>
        {snippets && <Pastes snippets={snippets} />}
      </div>
      <Table label="Before and after" table={adviceTable(advice)} />
    </section>
  );
}
