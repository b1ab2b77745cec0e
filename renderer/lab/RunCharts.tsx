import { type ReactNode, useMemo } from 'react';
import { formatBytes, formatCount, formatSeconds } from '../../engine/base/format';
import { clamp, firstIndex } from '../../engine/base/maths';
import type { Range } from '../../engine/base/units';
import { ledgerChart } from '../../engine/present/charts/ledger-chart';
import { cycleNear, endOf, hasClock, startOf } from '../../engine/present/charts/series';
import { type Backdrop, jointExtent, timeCharts } from '../../engine/present/charts/time-charts';
import { gcCpuSeconds } from '../../engine/run/cycle';
import type { Metrics } from '../../engine/run/metrics';
import { longestPause } from '../../engine/run/pauses';
import type { Run } from '../../engine/run/run';
import { Chart } from '../charts/Chart';
import { TimeStack } from '../charts/TimeStack';
import { usePreferences } from '../shell/preferences';
import { useLab } from './state';

function snapshotReadout({ snapshots, originSeconds }: Metrics, x: number): string[] {
  const { seconds, heapBytes, goalBytes, rssBytes } =
    snapshots[firstIndex(snapshots.length - 1, (index) => snapshots[index].seconds >= x)];
  const date =
    originSeconds === null ? '' : ` · ${new Date((originSeconds + seconds) * 1000).toLocaleString()}`;
  return [
    formatSeconds(seconds) + date,
    `heap ${formatBytes(heapBytes)}, goal ${formatBytes(goalBytes)}`,
    `RSS ${formatBytes(rssBytes)}`,
  ];
}

function readoutOf(run: Run, x: number): string[] {
  const time = hasClock(run) ? [`${x.toFixed(3)} s`] : [];
  if (run.metrics) return snapshotReadout(run.metrics, x);
  const cycle = run.cycles[cycleNear(run, x)];
  if (!cycle) return time;
  return [
    [...time, `nearest: gc ${formatCount(cycle.n)}`].join(' · '),
    `${[cycle.heapStartBytes, cycle.heapEndBytes].map(formatBytes).join(' to ')}, live ${formatBytes(cycle.liveBytes)}`,
    `pause ${formatSeconds(longestPause(cycle))}, CPU ${formatSeconds(gcCpuSeconds(cycle))}`,
  ];
}

/** Selects a cycle, and slides a zoomed view to keep it in sight. */
export function selectCycle(index: number): void {
  const { run, zoom } = useLab.getState();
  const cycle = run?.cycles[index];
  if (!cycle) return;
  const at = startOf(cycle);
  const width = zoom ? zoom[1] - zoom[0] : 0;
  const from = Math.max(0, at - width / 2);
  usePreferences.setState({ showsDetails: true });
  useLab.setState({
    selection: [index, index],
    tab: 'cycles',
    zoom: zoom && (at < zoom[0] || at > zoom[1]) ? [from, from + width] : zoom,
  });
}

export function RunCharts({ run: whole, backdrop }: { run: Run; backdrop: Backdrop | null }): ReactNode {
  const sketch = useLab((lab) => lab.sketch);
  const showsOthers = usePreferences((preferences) => preferences.showsOtherCharts);
  // The latency chart keeps its place, and its last drawing, until the preview comes.
  const run = useMemo(() => {
    if (!sketch) return whole;
    const prediction = whole.prediction && { ...whole.prediction, outlook: sketch.outlook ?? null };
    return { ...whole, ...sketch, latency: whole.latency, prediction };
  }, [whole, sketch]);
  const wanted = useLab((lab) => lab.zoom);
  const selection = useLab((lab) => lab.selection);
  const extent = useMemo(() => jointExtent(backdrop ? [run, backdrop.run] : [run]), [run, backdrop]);
  // A zoom outlasts a change of settings, unless the new run ends before it.
  const zoom = wanted && wanted[0] < extent[1] ? wanted : null;
  const { heap, pauses, cpu, latency } = useMemo(
    () => timeCharts(run, zoom ?? extent, backdrop ?? undefined),
    [run, backdrop, zoom, extent],
  );
  const hasCycles = run.cycles.length > 0;
  const [first, last] = selection?.map((index) => run.cycles.at(index)) ?? [];
  const highlight: Range | null = first && last ? [startOf(first), endOf(last)] : null;
  const others = [
    { spec: pauses, className: 'strip' },
    ...(latency ? [{ spec: latency, className: sketch ? 'strip awaited' : 'strip' }] : []),
    { spec: cpu, className: 'strip last' },
  ];
  return (
    <TimeStack
      charts={[{ spec: heap, className: 'main' }, ...(showsOthers ? others : [])]}
      extent={extent}
      zoom={zoom}
      highlight={highlight}
      onZoom={(next) => useLab.setState({ zoom: next })}
      readout={(x) => readoutOf(run, x)}
      onPick={hasCycles ? (x) => selectCycle(cycleNear(run, x)) : undefined}
      onStep={
        hasCycles
          ? (step) => selectCycle(clamp((selection?.[0] ?? -1) + step, 0, run.cycles.length - 1))
          : undefined
      }
    />
  );
}

/** One moment has nothing to draw over time, so its ledger takes the place. */
export function SnapshotChart({ run }: { run: Run }): ReactNode {
  const spec = useMemo(() => ledgerChart(run), [run]);
  return (
    <div className="time-stack">
      <Chart spec={spec} className="main" />
    </div>
  );
}
