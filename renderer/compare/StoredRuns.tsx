import { type ReactNode, useState } from 'react';
import { MAX_COMPARED } from '../../engine/present/compare';
import { describeSettings } from '../../engine/run/settings';
import { useHistory } from '../shell/queries';
import { Checkbox } from '../widgets/fields';
import { addRun, forgetRuns, usePicked } from './picked';

const RUNS_LISTED = 40;

export function StoredRuns(): ReactNode {
  const [search, setSearch] = useState('');
  const { data, error } = useHistory({ search, runsOnly: true, limit: RUNS_LISTED });
  const runs = usePicked((state) => state.runs);
  return (
    <div className="stack padded">
      <input
        type="search"
        aria-label="Search stored runs"
        placeholder="Search"
        value={search}
        onChange={(event) => setSearch(event.target.value)}
      />
      {error && <p className="field-error">{error.message}</p>}
      {data?.total === 0 && <p className="hint">{search ? 'Nothing matches.' : 'None is stored yet.'}</p>}
      {data?.entries.map(({ id, name, kind, settings, differs, failed }) => {
        const checked = runs.some((run) => run.id === id);
        return (
          <Checkbox
            key={id}
            checked={checked}
            disabled={!checked && runs.length === MAX_COMPARED}
            onChange={(on) => (on ? void addRun(id) : forgetRuns([id]))}
          >
            <span className="wrapped shrinks" title={describeSettings(settings)}>
              {id}. {differs || name}
              {failed && <span className="failure block">{failed}</span>}
              <span className="hint block clipped">
                {[kind !== 'simulated' && kind, differs ? name : describeSettings(settings)]
                  .filter(Boolean)
                  .join(' ')}
              </span>
            </span>
          </Checkbox>
        );
      })}
    </div>
  );
}
