import type { ReactNode } from 'react';
import { change, formatChange } from '../../engine/present/compare';
import { rangeText } from '../../engine/present/run-text';
import { type Figure, FIGURES, figuresFor, RANKED_FIGURES } from '../../engine/run/figures';
import { isMeasured, type Run } from '../../engine/run/run';
import { Explained } from '../widgets/Explained';

const SHOWN = RANKED_FIGURES.filter(({ headline }) => headline);

function Tile({ figure, run, backdrop }: { figure: Figure; run: Run; backdrop: Run | null }): ReactNode {
  const value = run.summary[figure.key];
  // The totals of a sample say nothing beside those of the whole.
  const isTotal = figure === FIGURES.cycles || figure === FIGURES.wallSeconds;
  const given = figure === FIGURES.p99LatencySeconds ? run.prediction?.basis.latency?.p99Seconds : undefined;
  const behind =
    isTotal && run.prediction?.basis.isSample ? null : (given ?? backdrop?.summary[figure.key] ?? null);
  const range = rangeText(run, figure);
  return (
    <div className="tile">
      <dt>
        <Explained term={figure.key}>{figure.label}</Explained>
      </dt>
      <dd className={value === null ? 'value hint' : 'value'}>{figure.format(value)}</dd>
      {range && <dd className="hint">{range}</dd>}
      {backdrop && behind !== null && (
        <dd className="hint" title={formatChange(change(behind, value))}>
          {isMeasured(backdrop) ? 'recorded' : 'simulated'} {figure.format(behind)}
        </dd>
      )}
    </div>
  );
}

export function Headline({ run, backdrop }: { run: Run; backdrop: Run | null }): ReactNode {
  const figures = run.settings.collector === 'no-barrier' ? [...SHOWN, FIGURES.lostObjects] : SHOWN;
  return (
    <dl className="tiles">
      {figuresFor(figures, [run.summary]).map((figure) => (
        <Tile key={figure.key} figure={figure} run={run} backdrop={backdrop} />
      ))}
    </dl>
  );
}
