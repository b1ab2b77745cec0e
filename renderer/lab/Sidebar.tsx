import { FlaskConical, Play } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useIsRunning } from '../shell/shell';
import { TabSet } from '../widgets/TabSet';
import { checkAgainstGo, MEASURING, runAndStore, RUNNING } from './actions';
import { WorkloadEditor } from './editor/WorkloadEditor';
import { LogControls } from './LogControls';
import { SettingControls } from './SettingControls';
import { SourceSelect } from './SourceSelect';
import { useLab } from './state';

export function Sidebar(): ReactNode {
  const subject = useLab((lab) => lab.subject);
  const log = useLab((lab) => lab.log);
  const [tab, setTab] = useState<'settings' | 'workload'>('settings');
  const [running, measuring] = [useIsRunning(RUNNING), useIsRunning(MEASURING)];
  const settings = (
    <div className="stack padded">
      <SourceSelect described />
      {log && subject?.basis && <LogControls log={log} basis={subject.basis} />}
      {subject && <SettingControls />}
    </div>
  );
  const editor = subject
    ? [
        {
          id: 'workload' as const,
          label: 'Edit workload',
          content: <WorkloadEditor text={subject.workload} />,
        },
      ]
    : [];
  return (
    <aside
      className={tab === 'workload' && subject ? 'sidebar wide' : 'sidebar'}
      aria-label="Workload and settings"
    >
      <TabSet
        label="Sidebar"
        value={tab}
        onChange={setTab}
        tabs={[{ id: 'settings', label: 'Settings', content: settings }, ...editor]}
      />
      <div className="sidebar-actions">
        <button className="button primary" disabled={!subject || running} onClick={() => void runAndStore()}>
          <Play /> Run and store
        </button>
        <button
          className="button"
          disabled={!subject || measuring}
          title="Plays the workload on this machine's Go, in real time"
          onClick={() => void checkAgainstGo()}
        >
          <FlaskConical /> Check against real Go
        </button>
      </div>
    </aside>
  );
}
