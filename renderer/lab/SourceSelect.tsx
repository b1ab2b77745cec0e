import { type ReactNode, useId } from 'react';
import { presets } from '../../engine/workload/presets';
import { previewPreset } from './actions';
import { askForFigures } from './figures';
import { useLibrary } from './library';
import { previewOwn, shownOwn } from './own-workloads';
import { useLab } from './state';

const PRESETS = presets();
const TYPE_FIGURES = 'type figures';

/** The program that the Lab, Compare and Tune all work on. */
export function SourceSelect({ described = false }: { described?: boolean }): ReactNode {
  const id = useId();
  const workloads = useLibrary((library) => library.workloads);
  const text = useLab((lab) => lab.subject?.workload);
  const name = useLab((lab) => lab.subject?.name ?? lab.run?.name ?? 'recording');
  const isMeasured = useLab((lab) => Boolean(lab.log ?? lab.subject?.basis));
  const isFigures = useLab((lab) => lab.subject?.basis?.source === 'figures');
  const ownKey = useLab((lab) => shownOwn(lab)?.key);
  const own = isMeasured ? undefined : workloads.find(({ key }) => key === ownKey);
  const preset = own ? undefined : PRESETS.find((each) => each.text === text);
  const choose = (value: string): void => {
    const chosen = workloads.find(({ key }) => `own ${key}` === value);
    if (chosen) previewOwn(chosen);
    else if (value === TYPE_FIGURES) askForFigures();
    else previewPreset(value);
  };
  return (
    <div>
      <div className="field stacked">
        <label htmlFor={id}>Workload</label>
        <select
          id={id}
          value={own ? `own ${own.key}` : (preset?.name ?? '')}
          onChange={(event) => choose(event.target.value)}
        >
          {!own && !preset && (
            <option value="">{isMeasured && !isFigures ? `measured: ${name}` : name}</option>
          )}
          {workloads.length > 0 && (
            <optgroup label="Yours">
              {workloads.map((each) => (
                <option key={each.key} value={`own ${each.key}`}>
                  {each.name}
                </option>
              ))}
            </optgroup>
          )}
          <optgroup label="Presets">
            {PRESETS.map((each) => (
              <option key={each.name}>{each.name}</option>
            ))}
          </optgroup>
          <optgroup label="Your own program">
            <option value={TYPE_FIGURES}>Type in a dashboard’s figures…</option>
          </optgroup>
        </select>
      </div>
      {described && preset && <p className="hint">{preset.description}</p>}
    </div>
  );
}
