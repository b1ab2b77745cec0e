import { type ReactNode, useMemo } from 'react';
import { labelled } from '../../engine/present/charts/time-charts';
import { compare, comparisonTable } from '../../engine/present/compare';
import { comparisonCaveats, provenance } from '../../engine/present/run-text';
import type { Run } from '../../engine/run/run';
import { ExportMenu } from '../widgets/ExportMenu';
import { Select } from '../widgets/fields';
import { RunDot } from '../widgets/RunDot';
import { Table } from '../widgets/tables';
import { ComparedCharts } from './ComparedCharts';
import { usePicked } from './picked';

/** Stored runs of any kind, side by side. */
export function RunsView({ runs }: { runs: Run[] }): ReactNode {
  const baseline = usePicked((state) => state.baseline);
  const comparison = compare(runs, baseline);
  const drawn = useMemo(() => labelled(runs, compare(runs).labels), [runs]);
  const sources = [...new Set(runs.map(provenance))];
  const others = drawn.filter((_, index) => index !== baseline);
  return (
    <>
      <div className="title-row">
        <h1 className="clipped">{[...new Set(runs.map(({ name }) => name))].join(', ')}</h1>
        <span className="hint clipped push-after">{sources.length === 1 && sources[0]}</span>
        <Select
          label="Baseline"
          value={baseline}
          options={comparison.labels.map((label, index) => [index, label] as const)}
          onChange={(index) => usePicked.setState({ baseline: index })}
        />
        <ExportMenu ids={() => runs.flatMap(({ id }) => id ?? [])} baseline={baseline} />
      </div>
      <div className="scroll page" tabIndex={0} role="region" aria-label="Comparison">
        <ul className="sentences">
          {comparison.trades.map((trade, index) => (
            <li key={index}>
              <RunDot id={others[index].run.id} look={others[index].look} /> {trade}
            </li>
          ))}
        </ul>
        {comparisonCaveats(runs).map((text) => (
          <p key={text} className="hint">
            {text}
          </p>
        ))}
        <Table label="Figures" table={comparisonTable(runs, comparison)} />
        <ComparedCharts drawn={drawn} />
      </div>
    </>
  );
}
