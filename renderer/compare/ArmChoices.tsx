import { Microscope, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatBytes } from '../../engine/base/format';
import { keysOf } from '../../engine/base/records';
import { GiB, MiB } from '../../engine/base/units';
import { AXIS_KEYS, parseValues } from '../../engine/run/axes';
import type { Gogc } from '../../engine/run/go-values';
import { COLLECTOR_IDS, MODES } from '../../engine/run/modes';
import {
  assignmentOf,
  formatSetting,
  type SettingKey,
  type Settings,
  type SettingValue,
  titleOf,
} from '../../engine/run/settings';
import { ENGINE_CHOICES } from '../../engine/simulate/choices';
import { showBarrierOf } from '../microscope/state';
import { Chips } from '../widgets/Chips';
import { Select, TextField, toggled } from '../widgets/fields';
import { changeArms, changeFactor, changeForm, useCompare } from './state';

const GOGCS: Gogc[] = [50, 100, 200, 300, 400, 800];
const BALLASTS = [64 * MiB, 512 * MiB, 2 * GiB];

function settingsText(settings: Partial<Settings>): string {
  return (
    keysOf(settings)
      .map((key) => assignmentOf(key, settings[key] ?? null))
      .join(' ') || 'as it is'
  );
}

/** The usual values, and any others that the experiment has. */
function FactorChips({
  name,
  usual,
  label,
  hintOf,
}: {
  name: SettingKey;
  usual: readonly SettingValue[];
  label: string;
  hintOf?: (value: SettingValue) => string;
}): ReactNode {
  const chosen: SettingValue[] = useCompare(({ form }) => form.vary[name]) ?? [];
  const sizeOf = (value: SettingValue): number => (typeof value === 'number' ? value : Number.MAX_VALUE);
  const options = [...new Set([...usual, ...chosen])].sort((a, b) => sizeOf(a) - sizeOf(b));
  return (
    <Chips
      label={label}
      term={name}
      options={options}
      chosen={chosen}
      textOf={(value) => formatSetting(name, value)}
      prefix={name === 'collector' ? undefined : label}
      hintOf={hintOf}
      onToggle={(value, isOn) =>
        changeFactor(
          name,
          options.filter((each) => (each === value ? isOn : chosen.includes(each))),
        )
      }
    />
  );
}

function TickedModes(): ReactNode {
  const collectors = useCompare(({ form }) => form.vary.collector) ?? [];
  return (
    <div>
      {[...new Set(collectors)].map((id) => (
        <div key={id} className="mode-choice hint">
          <span className="clipped">
            {id}: {MODES[id].gist}
          </span>
          <button
            className="icon-button"
            aria-label={`See ${id} in the Microscope`}
            title={`See ${id} in the Microscope`}
            onClick={() => showBarrierOf(id)}
          >
            <Microscope />
          </button>
        </div>
      ))}
    </div>
  );
}

export function Removable({ text, onRemove }: { text: string; onRemove: () => void }): ReactNode {
  return (
    <div className="mode-choice hint">
      <span className="wrapped">{text}</span>
      <button className="icon-button" aria-label={`Remove ${text}`} onClick={onRemove}>
        <X />
      </button>
    </div>
  );
}

/** A ballast is an arm of its own, on the newest of the ticked collectors. */
function ExtraArms(): ReactNode {
  const { arms, vary, settings, containerBytes } = useCompare(({ form }) => form);
  const collector = vary.collector?.at(-1);
  const toggle = (ballast: number, isOn: boolean): void =>
    changeArms({
      arms: isOn
        ? [...arms, { ...(collector && { collector }), ballast }]
        : arms.filter((arm) => arm.ballast !== ballast),
    });
  return (
    <div>
      <Chips
        label="And an arm with a ballast of"
        term="ballast"
        prefix="Ballast"
        options={BALLASTS}
        chosen={arms.flatMap(({ ballast }) => ballast ?? [])}
        textOf={(bytes) => formatSetting('ballast', bytes)}
        onToggle={toggle}
      />
      {arms.length > 0 && <p className="chips-label listed-arms">Further arms</p>}
      {arms.map((arm, index) => (
        <Removable
          key={index}
          text={`Arm: ${settingsText(arm)}`}
          onRemove={() => changeArms({ arms: toggled(arms, arm, false) })}
        />
      ))}
      {containerBytes && (
        <Removable
          text={`Container: ${formatBytes(containerBytes)}`}
          onRemove={() => changeForm({ containerBytes: null })}
        />
      )}
      {keysOf(settings).length > 0 && (
        <Removable
          text={`Every arm: ${settingsText(settings)}`}
          onRemove={() => changeArms({ settings: {} })}
        />
      )}
    </div>
  );
}

function MoreFactors(): ReactNode {
  const { vary, engine } = useCompare(({ form }) => form);
  const others = keysOf(vary).filter((key) => key !== 'collector' && key !== 'gogc');
  return (
    <details>
      <summary>Vary other settings{others.length > 0 && `: ${others.map(titleOf).join(', ')}`}</summary>
      <div className="stack">
        {[...new Set([...AXIS_KEYS.filter((key) => key !== 'collector'), ...others])].map((key) => (
          <TextField
            key={key}
            label={titleOf(key)}
            term={key}
            placeholder="not varied"
            value={vary[key]?.map((value) => formatSetting(key, value)).join(',') ?? ''}
            onChange={(text) => changeFactor(key, text.trim() ? parseValues(key, text) : [])}
          />
        ))}
        <p className="hint">
          Lists or ranges: 50,100,off or 50..400:50 or 25..800:x2. Policies: fixed,tuner:400MiB,sqrt:4GiB.
        </p>
        <Select
          label="Engine"
          term="engine"
          value={engine}
          options={ENGINE_CHOICES}
          onChange={(chosen) => changeForm({ engine: chosen })}
        />
      </div>
    </details>
  );
}

export function ArmChoices(): ReactNode {
  return (
    <>
      <div>
        <FactorChips
          name="collector"
          label="Collectors"
          usual={COLLECTOR_IDS}
          hintOf={(id) => MODES[id as keyof typeof MODES].about}
        />
        <TickedModes />
      </div>
      <FactorChips name="gogc" label="GOGC" usual={GOGCS} />
      <ExtraArms />
      <MoreFactors />
    </>
  );
}
