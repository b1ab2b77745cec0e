import { type ReactNode, useEffect } from 'react';
import { capitalised } from '../../engine/base/format';
import type { Screen } from '../../preload/bridge';
import { CompareScreen } from '../compare/CompareScreen';
import { HistoryScreen } from '../history/HistoryScreen';
import { AttachDialog } from '../lab/AttachDialog';
import { FiguresDialog } from '../lab/FiguresDialog';
import { LabScreen } from '../lab/LabScreen';
import { NewWorkloadDialog } from '../lab/NewWorkloadDialog';
import { RecordDialog } from '../lab/RecordDialog';
import { useLab } from '../lab/state';
import { MicroscopeScreen } from '../microscope/MicroscopeScreen';
import { useMicroscope } from '../microscope/state';
import { ProfileScreen } from '../profile/ProfileScreen';
import { useProfile } from '../profile/state';
import { useShell } from '../shell/shell';
import { SurveyScreen } from '../survey/SurveyScreen';
import { TuneScreen } from '../tune/TuneScreen';
import { Activity } from './Activity';
import { AboutDialog, HelpDialog } from './HelpDialogs';
import { Recoverable } from './Recoverable';
import { TopBar } from './TopBar';
import { useIncoming } from './useIncoming';

const VIEWS: Record<Screen, () => ReactNode> = {
  lab: LabScreen,
  compare: CompareScreen,
  tune: TuneScreen,
  profile: ProfileScreen,
  microscope: MicroscopeScreen,
  history: HistoryScreen,
  survey: SurveyScreen,
};

function WindowTitle({ screen }: { screen: Screen }): ReactNode {
  const program = useLab((lab) => lab.run?.name ?? lab.subject?.name);
  const scenario = useMicroscope((microscope) => microscope.name);
  const profile = useProfile((state) => state.profile?.name);
  const work = {
    lab: program,
    compare: program,
    tune: program,
    profile,
    microscope: scenario,
    history: '',
    survey: '',
  }[screen];
  useEffect(() => {
    document.title = [work, capitalised(screen), 'GC Lab'].filter(Boolean).join(' – ');
  }, [work, screen]);
  return null;
}

function Dialogs(): ReactNode {
  const dialog = useShell((shell) => shell.dialog);
  const close = (): void => useShell.setState({ dialog: null });
  return (
    <>
      <AttachDialog />
      <RecordDialog />
      {dialog === 'new-workload' && <NewWorkloadDialog onClose={close} />}
      {dialog === 'figures' && <FiguresDialog onClose={close} />}
      {dialog === 'help' && <HelpDialog onClose={close} />}
      {dialog === 'about' && <AboutDialog onClose={close} />}
    </>
  );
}

export function App(): ReactNode {
  const screen = useShell((shell) => shell.screen);
  const dragging = useIncoming();
  const View = VIEWS[screen];
  return (
    <div className="app">
      <WindowTitle screen={screen} />
      <TopBar />
      <Recoverable key={screen}>
        <View />
      </Recoverable>
      <Dialogs />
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
