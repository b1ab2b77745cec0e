import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useMemo, useState } from 'react';
import { flameTree } from '../../engine/present/profile/flame';
import { chosenRows } from '../../engine/present/profile/functions';
import { ProfileView } from '../../engine/present/profile/view';
import { tabulate } from '../../engine/present/tables';
import { call } from '../carrier/client';
import { useLab } from '../lab/state';
import { type ExportFormat, saveReport } from '../shell/files';
import { runJob } from '../shell/shell';
import { Empty } from '../widgets/Empty';
import { FormatMenu } from '../widgets/ExportMenu';
import { LongTable, Table } from '../widgets/tables';
import { TabSet } from '../widgets/TabSet';
import { FlameGraph } from './FlameGraph';
import { ProfileSidebar } from './ProfileSidebar';
import { useProfile } from './state';

const MAX_PAYERS = 200;
let trees = 0;

async function exportView({ model }: ProfileView, format: ExportFormat): Promise<void> {
  const { profile, base } = useProfile.getState();
  if (!profile) return;
  const report = await runJob('Writing the report', (job) =>
    call('profileReport', { profile, base, model, format: format === 'md' ? 'md' : 'html' }, job),
  );
  if (report) await saveReport(report, format);
}

function ProfileInView({ view }: { view: ProfileView }): ReactNode {
  const { measure, basis, search } = useProfile();
  const [chosen, setChosen] = useState<string | null>(null);
  const [tab, setTab] = useState<'collector' | 'functions'>('collector');
  const { profile, cpu } = view;
  const tree = useMemo(() => ({ root: flameTree(profile, measure), key: ++trees }), [profile, measure]);
  const rows = useMemo(
    () => chosenRows(view.rows, { measure, basis, search }),
    [view, measure, basis, search],
  );
  const selected = rows.findIndex(({ name }) => name === chosen);
  const functions =
    rows.length > 0 ? (
      <div className="split">
        <LongTable
          label="Functions"
          columns={view.columns({ measure, basis })}
          rows={rows}
          selected={selected < 0 ? null : selected}
          onSelect={(index) => setChosen(rows[index].name)}
        />
      </div>
    ) : (
      <p className="hint padded">
        {search.trim()
          ? `No function matches${basis === 'flat' ? ' by itself. Try counting all that it calls' : ''}.`
          : 'The two profiles are the same.'}
      </p>
    );
  const collector = cpu && (
    <div className="split cpu-parts">
      <Table label="Whose work the CPU was" table={view.partsTable(cpu)} />
      <Table
        label="Whose allocations pay the assists"
        table={tabulate(view.payerColumns, cpu.payers.slice(0, MAX_PAYERS))}
      />
    </div>
  );
  return (
    <>
      <div className="title-row">
        <h1 className="clipped">{profile.name}</h1>
        <span className="hint clipped push-after">{view.sentences[0]}</span>
        <FormatMenu only={['html', 'pdf', 'md']} onExport={(format) => exportView(view, format)} />
      </div>
      <FlameGraph
        key={tree.key}
        view={view}
        root={tree.root}
        measure={measure}
        search={search}
        chosen={chosen}
      />
      <TabSet
        label="Tables"
        className="details profile-tables"
        value={tab}
        onChange={setTab}
        tabs={[
          ...(collector
            ? [{ id: 'collector' as const, label: 'Collector and allocator', content: collector }]
            : []),
          { id: 'functions', label: `Functions (${rows.length})`, content: functions },
        ]}
      />
    </>
  );
}

export function ProfileScreen(): ReactNode {
  const profile = useProfile((state) => state.profile);
  const base = useProfile((state) => state.base);
  const withRun = useProfile((state) => state.withRun);
  const fitted = useLab(({ subject }) => (subject?.basis ? subject : null));
  const subject = withRun && profile?.kind === 'heap' && !base ? fitted : null;
  // Savings are at the recorded settings, wherever the Lab's sliders stand.
  const { data: model = null, error } = useQuery({
    queryKey: ['savings', subject?.workload, subject?.basis],
    queryFn: () => subject && call('savings', { subject: { ...subject, settings: {} } }),
    gcTime: 0,
  });
  const view = useMemo(() => profile && new ProfileView(profile, base, model), [profile, base, model]);
  return (
    <div className="screen">
      <ProfileSidebar notes={error ? [error.message] : (view?.sentences.slice(1) ?? [])} />
      <main>
        {view ? (
          <ProfileInView view={view} />
        ) : (
          <Empty title="See what allocates, and what that costs">
            Drop a heap, allocs or CPU profile here, or choose “Attach…” to take one from a running program.
            Beside a run, each function shows the GC CPU and memory that halving it would save.
          </Empty>
        )}
      </main>
    </div>
  );
}
