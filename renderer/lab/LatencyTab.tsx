import { GanttChart } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { percentileChart, splitChart, timelineChart } from '../../engine/present/charts/latency-charts';
import { labelled } from '../../engine/present/charts/time-charts';
import { latencyCaveats, simulatedLatencyCaveat, waitsTable } from '../../engine/present/latency-text';
import type { Timeline } from '../../engine/run/latency';
import { isMeasured, type Run } from '../../engine/run/run';
import { Chart } from '../charts/Chart';
import { Viewer } from '../widgets/Modal';
import { Table } from '../widgets/tables';
import { runBehind } from './behind';
import { useLab } from './state';

const ROW_PIXELS = 34;
const ABOUT =
  'This is the request that the model delayed most. A P is one of the GOMAXPROCS processors, and a request that has none waits.';
const SCALED = 'The prediction scales such delays to match the p99 that you gave.';

function SlowRequest({ timeline, isPredicted }: { timeline: Timeline; isPredicted: boolean }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const spec = useMemo(() => (isOpen ? timelineChart(timeline) : null), [timeline, isOpen]);
  return (
    <>
      <button className="button" onClick={() => setOpen(true)}>
        <GanttChart /> Show a slow request
      </button>
      {spec && (
        <Viewer
          title="What each processor did"
          description={isPredicted ? `${ABOUT} ${SCALED}` : ABOUT}
          onClose={() => setOpen(false)}
        >
          <div className="split" style={{ height: 130 + ROW_PIXELS * Math.min(10, timeline.procs + 1) }}>
            <Chart spec={spec} />
          </div>
        </Viewer>
      )}
    </>
  );
}

export function LatencyTab({ run }: { run: Run }): ReactNode {
  const [backdrop, pinned] = [useLab((lab) => lab.backdrop), useLab((lab) => lab.pinned)];
  const { split, timeline } = run.latency ?? {};
  const specs = useMemo(() => {
    const behind = runBehind(run, backdrop, pinned);
    const [runs, labels] = behind?.run.latency
      ? [
          [run, behind.run],
          [isMeasured(run) ? 'Real Go' : 'Now', behind.label],
        ]
      : [[run], []];
    return [percentileChart(labelled(runs, labels)), split && splitChart(split)].flatMap(
      (spec) => spec ?? [],
    );
  }, [run, backdrop, pinned, split]);
  const waits = waitsTable(run);
  if (specs.length === 0)
    return (
      <div className="split">
        {waits && <Table label="Waits in the trace" table={waits} />}
        <p className="hint padded aside">
          {run.kind === 'simulated'
            ? 'This workload has no requests. Give a phase some, such as “requests: 2000/s”, to see their latency.'
            : 'To predict latency, give the rate of requests and today’s p50 and p99 under “Its requests”, and move a slider.'}
        </p>
      </div>
    );
  return (
    <div className="split padded">
      {specs.map((spec) => (
        <Chart key={spec.title} spec={spec} />
      ))}
      <div className="stack latency-notes">
        {timeline && <SlowRequest timeline={timeline} isPredicted={run.prediction !== null} />}
        <p className="hint">{simulatedLatencyCaveat(run) ?? latencyCaveats(run).join(' ')}</p>
      </div>
    </div>
  );
}
