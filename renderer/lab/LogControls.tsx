import { FileChartPie, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { readerOf } from '../../engine/evidence/registry';
import { formatGomemlimit, parseGogc, parseTypedLimit } from '../../engine/run/go-values';
import type { Basis } from '../../engine/run/prediction';
import { describeSettings } from '../../engine/run/settings';
import { chooseFile } from '../shell/files';
import { Select, TextField } from '../widgets/fields';
import { attachProfile, refit, showRecording } from './actions';
import { type LogSource, useLab } from './state';

/** What the log is taken to have been recorded with, for the user to correct. */
export function LogControls({ log, basis }: { log: LogSource; basis: Basis }): ReactNode {
  const showsRecording = useLab(({ run }) => run === log.run);
  const recorded = { ...basis.recorded, ...log.recorded };
  const correct = (change: LogSource['recorded']): void =>
    refit({ recorded: { ...log.recorded, ...change } });
  return (
    <>
      <details>
        <summary>
          Recorded with
          <span className="hint block">{describeSettings({ ...recorded, gomaxprocs: null })}</span>
        </summary>
        <div className="stack">
          <p className="hint">
            A log does not print these. They are inferred from its goals; correct any that you know.
          </p>
          <TextField
            label="Its GOGC"
            value={String(recorded.gogc)}
            onChange={(text) => correct({ gogc: parseGogc(text) })}
          />
          <TextField
            label="Its limit"
            value={formatGomemlimit(recorded.gomemlimit)}
            onChange={(text) => correct({ gomemlimit: parseTypedLimit(text) })}
          />
          <Select
            label="Its collector"
            value={recorded.collector}
            options={readerOf(log.run)?.collectors(log.run) ?? []}
            onChange={(collector) => correct({ collector })}
          />
        </div>
      </details>
      {showsRecording ? (
        <p className="hint">Move a slider to predict another setting.</p>
      ) : (
        <button className="button" onClick={showRecording}>
          <Undo2 /> Back to the recording
        </button>
      )}
      <button
        className="button"
        title="Splits the heap into the program's own allocation sites"
        onClick={() => void chooseFile(attachProfile)}
      >
        <FileChartPie /> <span className="clipped">{log.profile?.name ?? 'Add a heap profile…'}</span>
      </button>
    </>
  );
}
