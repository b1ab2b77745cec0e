import type { ReactNode } from 'react';
import { COLLECTOR_IDS, MODES } from '../../engine/collector/modes';
import { InputError } from '../../engine/errors';
import { parseWholeNumber } from '../../engine/quantities';
import {
  DEFAULT_SETTINGS,
  formatGomemlimit,
  type Gogc,
  type Gomemlimit,
  parseGogc,
  parseGomaxprocs,
  parseGomemlimit,
} from '../../engine/settings';
import { ENGINE_CHOICES, MOST_SEED } from '../../engine/simulate/choices';
import { MiB } from '../../engine/units';
import { Checkbox, Select, TextField } from '../widgets/fields';
import { StepSlider } from '../widgets/StepSlider';
import { changeSettings, shownSettings } from './actions';
import { useLab } from './state';

const GOGC_STEPS: Gogc[] = [
  10,
  15,
  20,
  25,
  30,
  40,
  50,
  60,
  70,
  80,
  90,
  100,
  120,
  140,
  160,
  180,
  200,
  250,
  300,
  350,
  400,
  500,
  600,
  800,
  1000,
  1500,
  2000,
  'off',
];
/** Four round steps to each doubling, from 16 MiB to 64 GiB. */
const LIMIT_STEPS: Gomemlimit[] = [
  ...Array.from({ length: 49 }, (_, step) => (4 + (step % 4)) * 2 ** (2 + (step >> 2)) * MiB),
  'off',
];
const PROC_STEPS = [1, 2, 3, 4, 5, 6, 8, 12, 16, 24, 32, 48, 64];

export function SettingControls(): ReactNode {
  const { subject, run, engine, seed } = useLab();
  const settings = { ...DEFAULT_SETTINGS, ...shownSettings({ subject, run }) };
  const { collector, gogc, gomemlimit, gomaxprocs } = settings;
  const mode = MODES[collector];
  const limitText = formatGomemlimit(gomemlimit);
  return (
    <>
      <div>
        <TextField
          label="GOGC"
          term="gogc"
          value={String(gogc)}
          onChange={(text) => changeSettings({ gogc: parseGogc(text) })}
        />
        <StepSlider
          label="GOGC"
          steps={GOGC_STEPS}
          value={gogc}
          valueText={String(gogc)}
          onChange={(value) => changeSettings({ gogc: value })}
        />
      </div>
      <div>
        <TextField
          label="GOMEMLIMIT"
          term="gomemlimit"
          value={limitText}
          disabled={!mode.limitHeadroom}
          onChange={(text) => changeSettings({ gomemlimit: parseTypedLimit(text) })}
        />
        <StepSlider
          label="GOMEMLIMIT"
          steps={LIMIT_STEPS}
          value={gomemlimit}
          valueText={limitText}
          disabled={!mode.limitHeadroom}
          onChange={(value) => changeSettings({ gomemlimit: value })}
        />
      </div>
      <div>
        <TextField
          label="GOMAXPROCS"
          term="gomaxprocs"
          value={String(gomaxprocs)}
          onChange={(text) => changeSettings({ gomaxprocs: parseGomaxprocs(text) })}
        />
        <StepSlider
          label="GOMAXPROCS"
          steps={PROC_STEPS}
          value={gomaxprocs}
          valueText={String(gomaxprocs)}
          onChange={(value) => changeSettings({ gomaxprocs: value })}
        />
      </div>
      <div>
        <Select
          label="Collector"
          term="collector"
          value={collector}
          options={COLLECTOR_IDS}
          onChange={(value) => changeSettings({ collector: value })}
        />
        <p className="hint">{mode.about}.</p>
      </div>
      <details>
        <summary>More settings</summary>
        <div className="stack">
          <Select
            label="gcstoptheworld"
            value={settings.gcstoptheworld}
            options={[
              [0, 'off'],
              [1, '1: marking'],
              [2, '2: all'],
            ]}
            disabled={!mode.concurrentMark}
            onChange={(gcstoptheworld) => changeSettings({ gcstoptheworld })}
          />
          <Select
            label="Hybrid barrier"
            term="barrier"
            value={settings.hybridBarrier}
            options={['shipped', 'designed']}
            disabled={mode.barrier !== 'hybrid'}
            onChange={(hybridBarrier) => changeSettings({ hybridBarrier })}
          />
          <Checkbox
            checked={settings.softGoal}
            disabled={!mode.softGoalPacing}
            onChange={(softGoal) => changeSettings({ softGoal })}
          >
            Soft goal (Go 1.10, on go1.8)
          </Checkbox>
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
            onChange={(text) => useLab.setState({ seed: parseWholeNumber(text, 0, MOST_SEED) })}
          />
        </div>
      </details>
    </>
  );
}

/** "5" on the way to "512MiB" is a limit of five bytes, and would set off a death spiral at each keystroke. */
export function parseTypedLimit(text: string): Gomemlimit {
  if (/^\s*\d{1,6}\s*$/.test(text)) throw new InputError(`add a unit, such as ${text.trim()}MiB`);
  return parseGomemlimit(text);
}
