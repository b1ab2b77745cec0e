import type { ReactNode } from 'react';
import { presets } from '../../engine/workload/presets';
import { Select } from '../widgets/fields';
import { previewDraft, previewPreset } from './actions';
import { useLab } from './state';

const PRESETS = presets();
const OWN = '';
const DRAFT = '(draft)';

/** The program that the Lab, Compare and Tune all work on. */
export function SourceSelect({
  described = false,
  onChange,
}: {
  described?: boolean;
  onChange?: () => void;
}): ReactNode {
  const { subject, draft, log, run } = useLab();
  const preset = PRESETS.find(({ text }) => text === subject?.workload);
  const name = subject?.name ?? run?.name ?? 'recording';
  const ownLabel =
    log || subject?.basis
      ? `measured: ${name}`
      : PRESETS.some((each) => each.name === name)
        ? `${name} (edited)`
        : name;
  const setAside = draft && draft.workload !== subject?.workload ? draft : null;
  const options = [
    ...(preset ? [] : [[OWN, ownLabel] as const]),
    ...(setAside ? [[DRAFT, `${setAside.name} (your last edit)`] as const] : []),
    ...PRESETS.map((each) => each.name),
  ];
  return (
    <div>
      <Select
        stacked
        label="Workload"
        value={preset?.name ?? OWN}
        options={options}
        onChange={(chosen) => {
          if (chosen === DRAFT) previewDraft();
          else previewPreset(chosen);
          onChange?.();
        }}
      />
      {described && preset && <p className="hint">{preset.description}</p>}
    </div>
  );
}
