import { FolderOpen, GitCompareArrows, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { MEASURE_TEXTS } from '../../engine/present/profile/view';
import { measuresOf } from '../../engine/run/stacks';
import { useLab } from '../lab/state';
import { chooseFile } from '../shell/files';
import { Checkbox, Select, TextField } from '../widgets/fields';
import { openBase, openProfile, useProfile } from './state';

function RunBeside({ notes }: { notes: string[] }): ReactNode {
  const name = useLab(({ subject }) => (subject?.basis ? subject.name : null));
  const withRun = useProfile((state) => state.withRun);
  return (
    <div className="stack section-start">
      <h2>What halving would save</h2>
      {name === null ? (
        <p className="hint">
          Attach to the same program, or open its metrics, trace or log. Each function then shows the GC CPU
          and memory that halving it would save.
        </p>
      ) : (
        <Checkbox checked={withRun} onChange={(on) => useProfile.setState({ withRun: on })}>
          <span className="clipped" title={name}>
            Predict from {name}
          </span>
        </Checkbox>
      )}
      {notes.map((note) => (
        <p key={note} className="hint wrapped">
          {note}
        </p>
      ))}
    </div>
  );
}

export function ProfileSidebar({ notes }: { notes: string[] }): ReactNode {
  const { profile, base, measure, basis, search } = useProfile();
  const measures = profile
    ? measuresOf(profile).filter((each) => !base || measuresOf(base).includes(each))
    : [];
  return (
    <aside className="sidebar" aria-label="What to show of the profile">
      <div className="stack padded scroll">
        <button className="button" onClick={() => void chooseFile(openProfile)}>
          <FolderOpen /> Open a profile…
        </button>
        {profile && (
          <>
            <Select
              label="Show"
              value={measure}
              options={measures.map((each) => [each, MEASURE_TEXTS[each].label] as const)}
              onChange={(next) => useProfile.setState({ measure: next })}
            />
            <TextField
              label="Search"
              placeholder="a function"
              value={search}
              onChange={(text) => useProfile.setState({ search: text })}
            />
            <Checkbox
              checked={basis === 'cumulative'}
              onChange={(on) => useProfile.setState({ basis: on ? 'cumulative' : 'flat' })}
            >
              Count all that a function calls
            </Checkbox>
            {profile.kind === 'cpu' && !base && (
              <p className="hint">The collector is orange, and the allocator purple.</p>
            )}
            <div className="stack section-start">
              <h2>Difference</h2>
              {base ? (
                <>
                  <p className="hint wrapped">
                    Against {base.name}. Red, with a plus, rose; blue, with a minus, fell.
                  </p>
                  <button className="button" onClick={() => useProfile.setState({ base: null })}>
                    <X /> Stop comparing
                  </button>
                </>
              ) : (
                <button className="button" onClick={() => void chooseFile(openBase)}>
                  <GitCompareArrows /> Compare with an earlier one…
                </button>
              )}
            </div>
            {profile.kind === 'heap' && !base && <RunBeside notes={notes} />}
          </>
        )}
      </div>
    </aside>
  );
}
