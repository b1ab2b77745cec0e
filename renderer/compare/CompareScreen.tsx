import { type ReactNode, useMemo, useState } from 'react';
import { formatBytes } from '../../engine/base/format';
import type { Range } from '../../engine/base/units';
import { overlaidMmuChart, pauseDistributionChart } from '../../engine/present/charts/distribution-charts';
import { percentileChart } from '../../engine/present/charts/latency-charts';
import { cycleNear, hasClock } from '../../engine/present/charts/series';
import {
  jointExtent,
  labelled,
  type LabelledRun,
  onOneAxis,
  overlaidCharts,
  stackedHeapCharts,
} from '../../engine/present/charts/time-charts';
import { compare, comparisonTable, MAX_COMPARED } from '../../engine/present/compare';
import type { Run } from '../../engine/run/run';
import { Chart } from '../charts/Chart';
import { TimeStack } from '../charts/TimeStack';
import { Empty } from '../widgets/Empty';
import { ExportMenu } from '../widgets/ExportMenu';
import { Select } from '../widgets/fields';
import { RunDot } from '../widgets/RunDot';
import { Segmented } from '../widgets/Segmented';
import { Table } from '../widgets/tables';
import { CompareSidebar } from './CompareSidebar';
import { useCompare } from './state';

type Arrangement = 'Overlaid' | 'Stacked';

function OverTime({ all, arrangement }: { all: LabelledRun[]; arrangement: Arrangement }): ReactNode {
  const [zoom, setZoom] = useState<Range | null>(null);
  const drawn = useMemo(() => onOneAxis(all), [all]);
  const charts = useMemo(() => {
    const { heap, pauses, cpu, latency } = overlaidCharts(drawn, zoom ?? undefined);
    const heaps =
      arrangement === 'Stacked'
        ? stackedHeapCharts(heap).map((spec) => ({ spec, className: 'fixed short' }))
        : [{ spec: heap, className: 'fixed tall' }];
    return [
      ...heaps,
      ...[pauses, latency, cpu].flatMap((spec) => (spec ? { spec, className: 'fixed' } : [])),
    ];
  }, [drawn, zoom, arrangement]);
  const readout = (x: number): string[] =>
    drawn.map(({ run, label }) => {
      const cycle = run.cycles[cycleNear(run, x)];
      return cycle
        ? `${label}: gc ${cycle.n}, heap ${formatBytes(cycle.heapEndBytes)}, live ${formatBytes(cycle.liveBytes)}`
        : `${label}: no cycles${run.metrics ? ' are listed' : ''}`;
    });
  return (
    <>
      <TimeStack
        charts={charts}
        extent={jointExtent(drawn.map(({ run }) => run))}
        zoom={zoom}
        onZoom={setZoom}
        readout={readout}
      />
      {drawn.length < all.length && (
        <p className="hint">
          Not drawn, for want of timestamps:{' '}
          {all
            .filter(({ run }) => !hasClock(run))
            .map(({ label }) => label)
            .join(', ')}
          .
        </p>
      )}
    </>
  );
}

function Comparison({ runs }: { runs: Run[] }): ReactNode {
  const baseline = useCompare(({ baselineId }) =>
    Math.max(
      0,
      runs.findIndex(({ id }) => id === baselineId),
    ),
  );
  const [arrangement, setArrangement] = useState<Arrangement>('Overlaid');
  const comparison = compare(runs, baseline);
  const drawn = useMemo(() => labelled(runs, compare(runs).labels), [runs]);
  const distributions = useMemo(
    () =>
      [percentileChart(drawn), pauseDistributionChart(drawn), overlaidMmuChart(drawn)].flatMap(
        (spec) => spec ?? [],
      ),
    [drawn],
  );
  const others = drawn.filter((_, index) => index !== baseline);
  return (
    <>
      <div className="title-row">
        <h1 className="clipped push-after">{[...new Set(runs.map(({ name }) => name))].join(', ')}</h1>
        <Select
          label="Baseline"
          value={baseline}
          options={comparison.labels.map((label, index) => [index, label] as const)}
          onChange={(index) => useCompare.setState({ baselineId: runs[index].id })}
        />
        <Segmented
          label="Arrangement"
          value={arrangement}
          options={['Overlaid', 'Stacked']}
          onChange={setArrangement}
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
        <OverTime key={runs.map(({ id }) => id).join()} all={drawn} arrangement={arrangement} />
        <div className="chart-grid">
          {distributions.map((spec) => (
            <Chart key={spec.title} spec={spec} />
          ))}
        </div>
        <Table label="Figures" table={comparisonTable(runs, comparison)} />
      </div>
    </>
  );
}

export function CompareScreen(): ReactNode {
  const runs = useCompare((state) => state.runs);
  return (
    <div className="screen">
      <CompareSidebar />
      <main>
        {runs.length >= 2 ? (
          <Comparison runs={runs} />
        ) : (
          <Empty title={runs.length === 1 ? 'Choose one more run' : 'What does an upgrade buy?'}>
            Choose “Compare these modes” to give one workload to several of Go’s collectors. Or tick 2 to{' '}
            {MAX_COMPARED} stored runs, of any kind.
          </Empty>
        )}
      </main>
    </div>
  );
}
