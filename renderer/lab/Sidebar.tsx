import { FlaskConical, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { useIsRunning } from '../shell/shell';
import { TabSet } from '../widgets/TabSet';
import { checkAgainstGo, MEASURING, runAndStore, RUNNING } from './actions';
import { WorkloadEditor } from './editor/WorkloadEditor';
import { FigureControls } from './FigureControls';
import { LiveHeapHint } from './LiveHeapHint';
import { LogControls } from './LogControls';
import { SettingControls } from './SettingControls';
import { SourceSelect } from './SourceSelect';
import { useLab } from './state';

export function Sidebar(): ReactNode {
  const workload = useLab((lab) => lab.subject?.workload);
  const basis = useLab((lab) => lab.subject?.basis);
  const hasSubject = workload !== undefined;
  const log = useLab((lab) => lab.log);
  const figures = useLab((lab) => lab.figures);
  const tab = useLab((lab) => (lab.isEditing ? 'workload' : 'settings'));
  const [running, measuring] = [useIsRunning(RUNNING), useIsRunning(MEASURING)];
  const settings = (
    <div className="stack padded">
      <SourceSelect described />
      {basis && <LiveHeapHint />}
      {figures && <FigureControls figures={figures} />}
      {log && basis && <LogControls log={log} basis={basis} />}
      {hasSubject && <SettingControls />}
    </div>
  );
  const editor = hasSubject
    ? [
        {
          id: 'workload' as const,
          label: 'Edit workload',
          content: <WorkloadEditor text={workload} />,
        },
      ]
    : [];
  return (
    <aside
      className={tab === 'workload' && hasSubject ? 'sidebar wide' : 'sidebar'}
      aria-label="Workload and settings"
    >
      <TabSet
        label="Sidebar"
        value={tab}
        onChange={(chosen) => useLab.setState({ isEditing: chosen === 'workload' })}
        tabs={[{ id: 'settings', label: 'Settings', content: settings }, ...editor]}
      />
      <div className="sidebar-actions">
        <button
          className="button primary"
          disabled={!hasSubject || running}
          onClick={() => void runAndStore()}
        >
          <Play /> Run and store
        </button>
        <button
          className="button"
          disabled={!hasSubject || measuring}
          title="Plays the workload on this machine's Go, in real time"
          onClick={() => void checkAgainstGo()}
        >
          <FlaskConical /> Check against real Go
        </button>
      </div>
    </aside>
  );
}
