import { Play } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { MAX_COMPARED } from '../../engine/present/compare';
import { COLLECTOR_IDS, MODES } from '../../engine/run/modes';
import { describeSettings } from '../../engine/run/settings';
import { SourceSelect } from '../lab/SourceSelect';
import { useLab } from '../lab/state';
import { useHistory } from '../shell/queries';
import { useIsRunning } from '../shell/shell';
import { Checkbox } from '../widgets/fields';
import { addRun, compareCollectors, COMPARING, forgetRuns, useCompare } from './state';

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

export function CompareSidebar(): ReactNode {
  const collectors = useCompare((state) => state.collectors);
  const hasSubject = useLab((lab) => lab.subject !== null);
  const running = useIsRunning(COMPARING);
  return (
    <aside className="sidebar" aria-label="What to compare">
      <div className="stack padded scroll">
        <SourceSelect />
        <div className="field-grid" role="group" aria-label="Collectors">
          {COLLECTOR_IDS.map((id) => (
            <Checkbox
              key={id}
              title={MODES[id].about}
              checked={collectors.includes(id)}
              disabled={!collectors.includes(id) && collectors.length === MAX_COMPARED}
              onChange={(on) =>
                useCompare.setState({
                  collectors: COLLECTOR_IDS.filter((each) => (each === id ? on : collectors.includes(each))),
                })
              }
            >
              {id}
            </Checkbox>
          ))}
        </div>
        <button
          className="button primary"
          disabled={!hasSubject || collectors.length < 2 || running}
          onClick={() => void compareCollectors()}
        >
          <Play /> Compare these modes
        </button>
        <StoredRuns />
      </div>
    </aside>
  );
}
