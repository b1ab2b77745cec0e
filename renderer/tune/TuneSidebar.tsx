import { Grid3x3, WandSparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import { BUDGET_PARSERS } from '../../engine/advise/budget';
import { formatBytes, plural } from '../../engine/base/format';
import { AXIS_KEYS, AXIS_PARSERS, limitsAround } from '../../engine/run/axes';
import { titleOf } from '../../engine/run/settings';
import { SourceSelect } from '../lab/SourceSelect';
import { useLab } from '../lab/state';
import { useIsRunning } from '../shell/shell';
import { TextField } from '../widgets/fields';
import { formOf } from '../widgets/form';
import { recommendFor, SEARCHING, SWEEPING, sweepOver, useTune } from './state';

export function TuneSidebar(): ReactNode {
  const subject = useLab((lab) => lab.subject);
  const summary = useLab((lab) => lab.run?.summary);
  const texts = useTune();
  const budget = formOf(texts.budget, (next) => useTune.setState({ budget: next }), BUDGET_PARSERS);
  const axes = formOf(texts.axes, (next) => useTune.setState({ axes: next }), AXIS_PARSERS);
  const [searching, sweeping] = [useIsRunning(SEARCHING), useIsRunning(SWEEPING)];

  const { maxMemoryBytes, maxGcCpuShare } = budget.values;
  const chosenAxes = {
    gomemlimit: summary?.peakLiveBytes ? limitsAround(summary.peakLiveBytes) : undefined,
    ...axes.values,
  };
  const count = Object.values(chosenAxes).reduce((product, axis) => product * (axis?.length ?? 1), 1);
  const canRecommend =
    subject && budget.valid && (maxMemoryBytes ?? maxGcCpuShare) !== undefined && !searching;
  const canSweep = subject && axes.valid && budget.valid && !sweeping;

  return (
    <aside className="sidebar" aria-label="What to tune">
      <div className="stack padded scroll">
        <div>
          <SourceSelect />
          <p className="hint">
            {summary && `As in the Lab; its live heap reaches ${formatBytes(summary.peakLiveBytes)}.`}
          </p>
        </div>
        <form
          className="stack section-start"
          onSubmit={(event) => {
            event.preventDefault();
            if (canRecommend) void recommendFor(subject, budget.values);
          }}
        >
          <h2>Budget</h2>
          <TextField label="Container size" placeholder="e.g. 2GiB" {...budget.field('maxMemoryBytes')} />
          <TextField
            label="GC CPU at most"
            term="gcCpu"
            placeholder="e.g. 5%"
            {...budget.field('maxGcCpuShare')}
          />
          <TextField
            label="Pause at most"
            term="pause"
            placeholder="e.g. 1ms"
            {...budget.field('maxPauseSeconds')}
          />
          <TextField label="Stress margin" term="stress" placeholder="25%" {...budget.field('stress')} />
          <button
            className="button primary"
            disabled={!canRecommend}
            title="Give the memory, a GC CPU budget, or both"
          >
            <WandSparkles /> Recommend
          </button>
        </form>
        <form
          className="stack section-start"
          onSubmit={(event) => {
            event.preventDefault();
            if (canSweep) void sweepOver(subject, chosenAxes, maxMemoryBytes);
          }}
        >
          <h2>Sweep</h2>
          {AXIS_KEYS.map((key) => (
            <TextField
              key={key}
              label={titleOf(key)}
              term={key}
              placeholder={key === 'gomemlimit' ? 'automatic' : "today's"}
              {...axes.field(key)}
            />
          ))}
          <p className="hint">Lists or ranges: 50,100,off or 50..400:50 or 25..800:x2.</p>
          <button className="button" disabled={!canSweep}>
            <Grid3x3 /> Sweep {plural(count, 'setting')}
          </button>
        </form>
      </div>
    </aside>
  );
}
