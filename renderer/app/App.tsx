import { CircleDot, FolderOpen, Plug } from 'lucide-react';
import type { ReactNode } from 'react';
import { type Screen, SCREENS } from '../../preload/bridge';
import { isDesktop } from '../carrier/client';
import { CompareScreen } from '../compare/CompareScreen';
import { HistoryScreen } from '../history/HistoryScreen';
import { AttachDialog } from '../lab/AttachDialog';
import { LabScreen } from '../lab/LabScreen';
import { RecordDialog } from '../lab/RecordDialog';
import { MicroscopeScreen } from '../microscope/MicroscopeScreen';
import { ProfileScreen } from '../profile/ProfileScreen';
import { chooseFile } from '../shell/files';
import { goTo, useShell } from '../shell/shell';
import { TuneScreen } from '../tune/TuneScreen';
import { Activity } from './Activity';
import { openFiles } from './opening';
import { Recoverable } from './Recoverable';
import { useIncoming } from './useIncoming';
import icon from '../icon.svg';

const VIEWS: Record<Screen, { label: string; View: () => ReactNode }> = {
  lab: { label: 'Lab', View: LabScreen },
  compare: { label: 'Compare', View: CompareScreen },
  tune: { label: 'Tune', View: TuneScreen },
  profile: { label: 'Profile', View: ProfileScreen },
  microscope: { label: 'Microscope', View: MicroscopeScreen },
  history: { label: 'History', View: HistoryScreen },
};

export function App(): ReactNode {
  const screen = useShell((shell) => shell.screen);
  const dragging = useIncoming();
  const { View } = VIEWS[screen];
  return (
    <div className="app">
      <header className="top-bar">
        <span className="brand">
          <img src={icon} alt="" width={22} height={22} /> GC Lab
        </span>
        <nav aria-label="Screens">
          {SCREENS.map((each) => (
            <button key={each} aria-current={each === screen ? 'page' : undefined} onClick={() => goTo(each)}>
              {VIEWS[each].label}
            </button>
          ))}
        </nav>
        <span className="hint push">Drop or paste a file anywhere</span>
        <button className="button" onClick={() => useShell.setState({ dialog: 'attach' })}>
          <Plug /> Attach…
        </button>
        <button className="button" onClick={() => void chooseFile((file) => openFiles([file]))}>
          <FolderOpen /> Open…
        </button>
        {isDesktop && (
          <button className="button" onClick={() => useShell.setState({ dialog: 'record' })}>
            <CircleDot /> Record…
          </button>
        )}
      </header>
      <Recoverable key={screen}>
        <View />
      </Recoverable>
      <AttachDialog />
      <RecordDialog />
      <Activity />
      {dragging && (
        <div className="drop-zone">
          Drop metrics, a trace, a gctrace log, a profile, a workload, an experiment, a report, a scenario or
          an export
        </div>
      )}
    </div>
  );
}
