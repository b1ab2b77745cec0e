import { memo, type ReactNode } from 'react';
import { parseWholeNumber } from '../../engine/base/quantities';
import type { Policy } from '../../engine/policy';
import { GLOSSARY } from '../../engine/present/glossary';
import { MODES } from '../../engine/run/modes';
import {
  DEFAULT_SETTINGS,
  formatSetting,
  SETTING_KEYS,
  type SettingKey,
  settingOf,
  type Settings,
  type SettingValue,
  titleOf,
} from '../../engine/run/settings';
import { ENGINE_CHOICES, MAX_SEED } from '../../engine/simulate/choices';
import { Checkbox, Select, TextField } from '../widgets/fields';
import { StepSlider } from '../widgets/StepSlider';
import { changeSettings, shownSettings } from './actions';
import { PolicyControl } from './PolicyControl';
import { useLab } from './state';

/** GOGC and the limit come first, since they are what people tune. */
const COMMON_KEYS = SETTING_KEYS.filter((key) => settingOf(key).common).sort(
  (a, b) => Number(settingOf(b).control.kind === 'slider') - Number(settingOf(a).control.kind === 'slider'),
);
const OTHER_KEYS = SETTING_KEYS.filter((key) => !settingOf(key).common && key !== 'policy');

interface Props {
  name: SettingKey;
  value: SettingValue;
  collector: Settings['collector'];
}

/** One slider's move must not draw all the others again. */
const SettingControl = memo(function SettingControl({ name, value, collector }: Props): ReactNode {
  const { control, parse, lacking } = settingOf(name);
  const text = formatSetting(name, value);
  const disabled = Boolean(lacking?.(MODES[collector]));
  const labelled = { label: titleOf(name), term: name, disabled };
  const set = (next: SettingValue): void => changeSettings({ [name]: next });
  switch (control.kind) {
    case 'slider':
      return (
        <div>
          <TextField
            {...labelled}
            value={text}
            onChange={(typed) => set((control.parseTyped ?? parse)(typed))}
          />
          <StepSlider
            {...labelled}
            steps={control.steps}
            value={value as number | 'off'}
            valueText={text}
            onChange={set}
          />
        </div>
      );
    case 'list':
      return (
        <div>
          <Select
            {...labelled}
            value={text}
            options={[
              ...control.choices.map(([choice, label]) => [formatSetting(name, choice), label] as const),
              // A run may have a value that the list does not offer, such as one release's collector.
              ...(control.choices.some(([choice]) => choice === value) ? [] : [text]),
            ]}
            onChange={(chosen) => set(parse(chosen))}
          />
          {control.hint && <p className="hint">{control.hint(value)}</p>}
        </div>
      );
    case 'policy':
      return <PolicyControl policy={value as Policy} />;
    case 'switch':
      return (
        <Checkbox checked={value === true} disabled={disabled} title={GLOSSARY[name]} onChange={set}>
          {control.label}
        </Checkbox>
      );
  }
});

export function SettingControls(): ReactNode {
  const { subject, run, engine, seed } = useLab();
  const settings = { ...DEFAULT_SETTINGS, ...shownSettings({ subject, run }) };
  const controlOf = (key: SettingKey): ReactNode => (
    <SettingControl key={key} name={key} value={settings[key]} collector={settings.collector} />
  );
  return (
    <>
      {COMMON_KEYS.map(controlOf)}
      {controlOf('policy')}
      <details>
        <summary>More settings</summary>
        <div className="stack">
          {OTHER_KEYS.map(controlOf)}
          <Select
            label="Engine"
            term="engine"
            value={subject?.basis ? 'flow' : engine}
            options={ENGINE_CHOICES}
            disabled={Boolean(subject?.basis)}
            onChange={(value) => useLab.setState({ engine: value })}
          />
          <TextField
            label="Seed"
            term="seed"
            value={String(seed)}
            onChange={(text) => useLab.setState({ seed: parseWholeNumber(text, 0, MAX_SEED) })}
          />
        </div>
      </details>
    </>
  );
}
