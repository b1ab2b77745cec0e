import type { ReactNode } from 'react';
import { isLatency, SIMULATED_CAVEAT } from '../../engine/present/latency-text';
import { outlookIn, rangeText } from '../../engine/present/run-text';
import { change, formatChange } from '../../engine/present/trade';
import { type Figure, FIGURES, figuresFor, RANKED_FIGURES, type Summary } from '../../engine/run/figures';
import type { Run } from '../../engine/run/run';
import { Explained } from '../widgets/Explained';
import type { Behind } from './behind';
import { OutlookTiles } from './OutlookTiles';
import { useLab } from './state';

const SHOWN = RANKED_FIGURES.filter(({ headline }) => headline);
/** An outlook has nothing on single pauses or requests, so these follow it. */
const AFTER_OUTLOOK = SHOWN.filter(({ key }) => key === 'maxPauseSeconds' || isLatency(key));

/** A dashboard's figures show no pause, and nor does recorded work that ends before the first cycle. */
function hidesPauses({ prediction }: Run, { cycles }: Summary): boolean {
  return prediction !== null && (prediction.basis.source === 'figures' || cycles === 0);
}

function figureBehind({ key }: Figure, { prediction }: Run, { run, word }: Behind): number | null {
  if (word === 'recorded' && key === 'p99LatencySeconds')
    return prediction?.basis.latency?.p99Seconds ?? run.summary[key];
  // A pinned prediction keeps the figures that it was shown with.
  if (key === 'maxPauseSeconds' && hidesPauses(run, run.summary)) return null;
  const usual: Partial<Summary> | undefined = outlookIn(run)?.usual;
  if (usual && key in usual) return usual[key] ?? null;
  // The totals of a sample say nothing beside those of the whole.
  return run.prediction?.basis.isSample && (key === 'cycles' || key === 'wallSeconds')
    ? null
    : run.summary[key];
}

function Tile({ figure, run, behind }: { figure: Figure; run: Run; behind: Behind | null }): ReactNode {
  const sketch = useLab((lab) => lab.sketch);
  const isSketched = sketch !== null && !isLatency(figure.key);
  const { summary } = isSketched ? sketch : run;
  const value = figure.key === 'maxPauseSeconds' && hidesPauses(run, summary) ? null : summary[figure.key];
  // Latency and ranges follow a sketch, and are dimmed until then.
  const awaited = sketch ? ' awaited' : '';
  const before = behind && figureBehind(figure, run, behind);
  const range = rangeText(run, figure);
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
      {behind && before !== null && (
        <dd className="hint" title={formatChange(change(before, value))}>
          {behind.word} <span className="unbroken">{figure.format(before)}</span>
        </dd>
      )}
    </div>
  );
}

export function Headline({ run, behind }: { run: Run; behind: Behind | null }): ReactNode {
  const outlook = outlookIn(run);
  const shown = outlook ? AFTER_OUTLOOK : SHOWN;
  const figures = run.settings.collector === 'no-barrier' ? [...shown, FIGURES.lostObjects] : shown;
  return (
    <dl className="tiles">
      {outlook && <OutlookTiles run={run} outlook={outlook} behind={behind} />}
      {figuresFor(figures, [run.summary]).map((figure) => (
        <Tile key={figure.key} figure={figure} run={run} behind={behind} />
      ))}
    </dl>
  );
}
