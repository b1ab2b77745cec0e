import { CircleDot, FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { type Screen, SCREENS } from '../../preload/bridge';
import { isDesktop } from '../carrier/client';
import { CompareScreen } from '../compare/CompareScreen';
import { HistoryScreen } from '../history/HistoryScreen';
import { LabScreen } from '../lab/LabScreen';
import { RecordDialog } from '../lab/RecordDialog';
import { MicroscopeScreen } from '../microscope/MicroscopeScreen';
import { chooseFile } from '../shell/files';
import { goTo, useShell } from '../shell/shell';
import { TuneScreen } from '../tune/TuneScreen';
import { Activity } from './Activity';
import { openFile } from './opening';
import { Recoverable } from './Recoverable';
import { useIncoming } from './useIncoming';
import icon from '../icon.svg';

const VIEWS: Record<Screen, { label: string; View: () => ReactNode }> = {
  lab: { label: 'Lab', View: LabScreen },
  compare: { label: 'Compare', View: CompareScreen },
  tune: { label: 'Tune', View: TuneScreen },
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
        <span className="hint push">Drop or paste a gctrace log anywhere</span>
        <button className="button" onClick={() => void chooseFile(openFile)}>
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
      <RecordDialog />
      <Activity />
      {dragging && (
        <div className="drop-zone">
          Drop a gctrace log, an execution trace, a workload, a scenario, a heap profile or an export
        </div>
      )}
    </div>
  );
}
