import { type ReactNode, useMemo, useState } from 'react';
import { pointStatus } from '../../engine/advise/pareto';
import { judgedSummary } from '../../engine/advise/point';
import {
  againstGogcChart,
  heatMapChart,
  planesOf,
  tradeOffChart,
} from '../../engine/present/charts/sweep-charts';
import { headingOf } from '../../engine/present/latency-text';
import { pointColumns, pointFigures, sweepVerdict } from '../../engine/present/sweep-text';
import { FIGURES, figuresFor } from '../../engine/run/figures';
import { describeSettings } from '../../engine/run/settings';
import type { Subject } from '../../engine/run/subject';
import type { Point } from '../../engine/run/sweep';
import { Select } from '../widgets/fields';
import { LongTable } from '../widgets/tables';
import { PointsChart } from './PointsChart';
import { openPoint, type SweepInView } from './state';

export function describePoint(point: Point, { basis }: Subject): string[] {
  const summary = judgedSummary(point);
  const figures = figuresFor(
    [FIGURES.gcCpuShare, FIGURES.peakMemoryBytes, FIGURES.p99LatencySeconds],
    [summary],
  ).map((figure) => `${headingOf(figure, !basis)} ${figure.format(summary?.[figure.key] ?? null)}`);
  return [
    describeSettings(point.settings),
    summary ? figures.join(', ') : '',
    pointStatus(point).slice(0, 60),
  ];
}

export function SweepView({ sweep, advised }: { sweep: SweepInView; advised?: Point }): ReactNode {
  const { points, today, subject } = sweep;
  const planes = useMemo(() => planesOf(points), [points]);
  const [chosenPlane, setPlane] = useState('');
  const [selected, setSelected] = useState<number | null>(null);
  const planeName = planes.has(chosenPlane) ? chosenPlane : ([...planes.keys()].at(0) ?? '');
  const charts = useMemo(() => {
    const plane = planes.get(planeName) ?? [];
    return [
      tradeOffChart(points, today, advised),
      heatMapChart(plane),
      ...pointFigures(points, subject.basis).map((figure) => againstGogcChart(plane, figure)),
    ];
  }, [planes, planeName, points, today, advised, subject.basis]);
  const columns = useMemo(() => pointColumns(points, subject.basis), [points, subject.basis]);
  const open = ({ settings, summary }: Point): void => void (summary && openPoint(subject, settings));
  const drawn = charts.map((spec) => (
    <PointsChart
      key={spec.title}
      spec={spec}
      describe={(point) => describePoint(point, subject)}
      canOpen={({ summary }) => summary !== null}
      onOpen={open}
    />
  ));
  return (
    <>
      <p>{sweep.id === null ? 'Points appear as they finish.' : sweepVerdict(sweep).join(' ')}</p>
      {planes.size > 1 && (
        <div className="row">
          <Select
            label="Heat map and lines for"
            value={planeName}
            options={[...planes.keys()]}
            onChange={setPlane}
          />
        </div>
      )}
      <div className="chart-grid large">{drawn.slice(0, 2)}</div>
      <div className="chart-grid">{drawn.slice(2)}</div>
      <div className="points-table">
        <LongTable
          label="Points; Enter opens one as a run"
          columns={columns}
          rows={points}
          selected={selected}
          onSelect={setSelected}
          onOpen={(index) => open(points[index])}
        />
      </div>
    </>
  );
}
