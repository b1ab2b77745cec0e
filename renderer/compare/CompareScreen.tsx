import { type ReactNode, useEffect, useMemo, useState } from 'react';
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
import { comparisonCaveats, provenance } from '../../engine/present/run-text';
import type { Run } from '../../engine/run/run';
import { Chart } from '../charts/Chart';
import { TimeStack } from '../charts/TimeStack';
import { useLab } from '../lab/state';
import { Empty } from '../widgets/Empty';
import { ExportMenu } from '../widgets/ExportMenu';
import { Select } from '../widgets/fields';
import { RunDot } from '../widgets/RunDot';
import { Segmented } from '../widgets/Segmented';
import { Table } from '../widgets/tables';
import { CompareSidebar } from './CompareSidebar';
import { comparedIds, previewModes, useCompare } from './state';

type Arrangement = 'Overlaid' | 'Stacked';

function OverTime({ all, arrangement }: { all: LabelledRun[]; arrangement: Arrangement }): ReactNode {
  const [zoom, setZoom] = useState<Range | null>(null);
  const drawn = useMemo(() => onOneAxis(all), [all]);
  const charts = useMemo(() => {
    const { heap, pauses, cpu, latency } = overlaidCharts(drawn, zoom ?? undefined);
    const heaps =
      arrangement === 'Stacked'
        ? stackedHeapCharts(heap, drawn).map((spec) => ({ spec, className: 'fixed short' }))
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
  const baseline = useCompare((state) => Math.min(state.baseline, runs.length - 1));
  const subject = useLab((lab) => lab.subject);
  const isStale = useCompare(
    ({ answered, collectors }) =>
      answered !== null &&
      subject !== null &&
      (answered.subject !== subject || answered.collectors !== collectors),
  );
  const note = useCompare((state) => state.note);
  const [arrangement, setArrangement] = useState<Arrangement>('Stacked');
  const comparison = compare(runs, baseline);
  const drawn = useMemo(() => labelled(runs, compare(runs).labels), [runs]);
  const distributions = useMemo(
    () =>
      [percentileChart(drawn), pauseDistributionChart(drawn), overlaidMmuChart(drawn)].flatMap(
        (spec) => spec ?? [],
      ),
    [drawn],
  );
  const sources = [...new Set(runs.map(provenance))];
  const others = drawn.filter((_, index) => index !== baseline);
  return (
    <>
      <div className="title-row">
        <h1 className="clipped">{[...new Set(runs.map(({ name }) => name))].join(', ')}</h1>
        {runs[0].id === null && <span className="badge">preview</span>}
        <span className="hint clipped push-after">{sources.length === 1 && sources[0]}</span>
        <Select
          label="Baseline"
          value={baseline}
          options={comparison.labels.map((label, index) => [index, label] as const)}
          onChange={(index) => useCompare.setState({ baseline: index })}
        />
        <Segmented
          label="Arrangement"
          value={arrangement}
          options={['Stacked', 'Overlaid']}
          onChange={setArrangement}
        />
        <ExportMenu ids={comparedIds} baseline={baseline} />
      </div>
      <div className="scroll page" tabIndex={0} role="region" aria-label="Comparison" aria-busy={isStale}>
        <ul className="sentences">
          {comparison.trades.map((trade, index) => (
            <li key={index}>
              <RunDot id={others[index].run.id} look={others[index].look} /> {trade}
            </li>
          ))}
        </ul>
        {[note, ...comparisonCaveats(runs)].map(
          (text) =>
            text && (
              <p key={text} className="hint">
                {text}
              </p>
            ),
        )}
        <OverTime key={runs.map(({ id, name }) => id ?? name).join()} all={drawn} arrangement={arrangement} />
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

function NothingYet({ count }: { count: number }): ReactNode {
  const { fault, collectors, isHandPicked } = useCompare();
  const hasSubject = useLab((lab) => lab.subject !== null);
  if (fault) return <Empty title="These modes could not be previewed">{fault}</Empty>;
  if (hasSubject && !isHandPicked && collectors.length >= 2) return <Empty title="Simulating…">{null}</Empty>;
  return (
    <Empty title={count === 1 ? 'Choose one more run' : 'What does an upgrade buy?'}>
      Tick two or more of Go’s collectors to give them one workload. Or tick 2 to {MAX_COMPARED} stored runs,
      of any kind.
    </Empty>
  );
}

export function CompareScreen(): ReactNode {
  const { runs, collectors, isHandPicked } = useCompare();
  const subject = useLab((lab) => lab.subject);
  useEffect(() => {
    if (!isHandPicked) void previewModes();
  }, [subject, collectors, isHandPicked]);
  return (
    <div className="screen">
      <CompareSidebar />
      <main>{runs.length >= 2 ? <Comparison runs={runs} /> : <NothingYet count={runs.length} />}</main>
    </div>
  );
}
