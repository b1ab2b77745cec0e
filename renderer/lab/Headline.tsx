import type { ReactNode } from 'react';
import { isLatency, SIMULATED_CAVEAT } from '../../engine/present/latency-text';
import { rangeText } from '../../engine/present/run-text';
import { change, formatChange } from '../../engine/present/trade';
import { type Figure, FIGURES, figuresFor, RANKED_FIGURES } from '../../engine/run/figures';
import type { Run } from '../../engine/run/run';
import { Explained } from '../widgets/Explained';
import type { Behind } from './behind';
import { useLab } from './state';

const SHOWN = RANKED_FIGURES.filter(({ headline }) => headline);

function figureBehind({ key }: Figure, { prediction }: Run, { run, word }: Behind): number | null {
  if (word !== 'recorded' || !prediction) return run.summary[key];
  // The totals of a sample say nothing beside those of the whole.
  if (prediction.basis.isSample && (key === 'cycles' || key === 'wallSeconds')) return null;
  return (key === 'p99LatencySeconds' && prediction.basis.latency?.p99Seconds) || run.summary[key];
}

/** A prediction covers the recorded work, which may end before the heap has reached its goal. */
const SETTLES_HIGHER = 1.05;

function higherOnceSettled({ key }: Figure, { prediction, summary }: Run): number | null {
  if (key !== 'peakHeapBytes' && key !== 'peakRssBytes') return null;
  const settled = prediction?.steady?.[key] ?? 0;
  return settled > (summary[key] ?? Infinity) * SETTLES_HIGHER ? settled : null;
}

function Tile({ figure, run, behind }: { figure: Figure; run: Run; behind: Behind | null }): ReactNode {
  const sketch = useLab((lab) => lab.sketch);
  const isSketched = sketch !== null && !isLatency(figure.key);
  const value = (isSketched ? sketch : run).summary[figure.key];
  // Latency and ranges follow a sketch, and are dimmed until then.
  const awaited = sketch ? ' awaited' : '';
  const before = behind && figureBehind(figure, run, behind);
  const range = rangeText(run, figure);
  const settled = higherOnceSettled(figure, run);
  return (
    <div className="tile">
      <dt>
        <Explained term={figure.key}>{figure.label}</Explained>
      </dt>
      <dd className={value === null ? 'value hint' : `value${isSketched ? '' : awaited}`}>
        {figure.format(value)}
      </dd>
      {run.kind === 'simulated' && isLatency(figure.key) && (
        <dd className="hint" title={SIMULATED_CAVEAT}>
          ranks only
        </dd>
      )}
      {range && <dd className={`hint${awaited}`}>{range}</dd>}
      {settled !== null && <dd className={`hint${awaited}`}>settles at {figure.format(settled)}</dd>}
      {behind && before !== null && (
        <dd className="hint" title={formatChange(change(before, value))}>
          {behind.word} <span className="unbroken">{figure.format(before)}</span>
        </dd>
      )}
    </div>
  );
}

export function Headline({ run, behind }: { run: Run; behind: Behind | null }): ReactNode {
  const figures = run.settings.collector === 'no-barrier' ? [...SHOWN, FIGURES.lostObjects] : SHOWN;
  return (
    <dl className="tiles">
      {figuresFor(figures, [run.summary]).map((figure) => (
        <Tile key={figure.key} figure={figure} run={run} behind={behind} />
      ))}
    </dl>
  );
}
