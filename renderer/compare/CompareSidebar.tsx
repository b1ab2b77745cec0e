import { Microscope, Play } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { MAX_COMPARED } from '../../engine/present/compare';
import { COLLECTOR_IDS, type CollectorId, MODES } from '../../engine/run/modes';
import { describeSettings } from '../../engine/run/settings';
import { SourceSelect } from '../lab/SourceSelect';
import { useLab } from '../lab/state';
import { showBarrierOf } from '../microscope/state';
import { useHistory } from '../shell/queries';
import { useIsRunning } from '../shell/shell';
import { Checkbox } from '../widgets/fields';
import { addRun, compareCollectors, COMPARING, followModes, forgetRuns, useCompare } from './state';

const RUNS_LISTED = 40;

function StoredRuns(): ReactNode {
  const [search, setSearch] = useState('');
  const { data, error } = useHistory({ search, runsOnly: true, limit: RUNS_LISTED });
  const runs = useCompare((state) => state.runs);
  return (
    <div className="stack section-start">
      <h2>Or any stored runs</h2>
      <input
        type="search"
        aria-label="Search stored runs"
        placeholder="Search"
        value={search}
        onChange={(event) => setSearch(event.target.value)}
      />
      {error && <p className="field-error">{error.message}</p>}
      {data?.total === 0 && <p className="hint">{search ? 'Nothing matches.' : 'None is stored yet.'}</p>}
      {data?.entries.map(({ id, name, kind, settings }) => {
        const checked = runs.some((run) => run.id === id);
        return (
          <Checkbox
            key={id}
            checked={checked}
            disabled={!checked && runs.length === MAX_COMPARED}
            onChange={(on) => (on ? void addRun(id) : forgetRuns([id]))}
          >
            <span className="clipped" title={describeSettings(settings)}>
              {id}. {name}
              <span className="hint block clipped">
                {kind === 'simulated' ? describeSettings(settings) : `${kind} ${describeSettings(settings)}`}
              </span>
            </span>
          </Checkbox>
        );
      })}
    </div>
  );
}

function ModeChoice({ id }: { id: CollectorId }): ReactNode {
  const collectors = useCompare((state) => state.collectors);
  const { gist, about } = MODES[id];
  const toMicroscope = `See ${id} in the Microscope`;
  return (
    <div className="mode-choice">
      <Checkbox
        title={about}
        checked={collectors.includes(id)}
        disabled={!collectors.includes(id) && collectors.length === MAX_COMPARED}
        onChange={(on) =>
          followModes(COLLECTOR_IDS.filter((each) => (each === id ? on : collectors.includes(each))))
        }
      >
        <span>
          {id} <span className="hint block">{gist}</span>
        </span>
      </Checkbox>
      <button
        className="icon-button"
        aria-label={toMicroscope}
        title={toMicroscope}
        onClick={() => showBarrierOf(id)}
      >
        <Microscope />
      </button>
    </div>
  );
}

export function CompareSidebar(): ReactNode {
  const collectors = useCompare((state) => state.collectors);
  const hasSubject = useLab((lab) => lab.subject !== null);
  const running = useIsRunning(COMPARING);
  return (
    <aside className="sidebar" aria-label="What to compare">
      <div className="stack padded scroll">
        <SourceSelect onChange={() => followModes()} />
        <div role="group" aria-label="Collectors">
          {COLLECTOR_IDS.map((id) => (
            <ModeChoice key={id} id={id} />
          ))}
        </div>
        <button
          className="button primary"
          disabled={!hasSubject || collectors.length < 2 || running}
          title="Runs them object by object if that takes seconds, and stores the runs"
          onClick={() => void compareCollectors()}
        >
          <Play /> Compare these modes
        </button>
        <StoredRuns />
      </div>
    </aside>
  );
}
