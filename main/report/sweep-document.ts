import { paretoFront } from '../../engine/advise/pareto';
import { formatCount } from '../../engine/base/format';
import { basisWarnings } from '../../engine/predict/warnings';
import {
  againstGogcChart,
  heatMapChart,
  planesOf,
  tradeOffChart,
} from '../../engine/present/charts/sweep-charts';
import { PREDICTED } from '../../engine/present/run-text';
import { pointColumns, pointFigures, sweepVerdict } from '../../engine/present/sweep-text';
import { tabulate } from '../../engine/present/tables';
import { describeSettings } from '../../engine/run/settings';
import type { Sweep } from '../../engine/run/sweep';
import { chart, reproduction, riskBlocks, workloadBlocks } from './blocks';
import { type Block, type ReportDocument, texts } from './document';
import { sweepCommand } from './reproduce';
import { sourcesOf } from './sources';

const MAX_POINT_ROWS = 200;
const MAX_PLANES = 4;

export function sweepDocument(sweep: Sweep): ReportDocument {
  const { points, today, subject } = sweep;
  const planes = [...planesOf(points)];
  const planeBlocks = planes.slice(0, MAX_PLANES).flatMap(([name, plane]): Block[] => [
    ...texts(planes.length > 1 && name),
    chart(heatMapChart(plane), 260),
    ...pointFigures(points, subject.basis)
      .filter(({ key }) => key !== 'peakHeapBytes' && key !== 'peakRssBytes')
      .map((figure) => chart(againstGogcChart(plane, figure), 160, true)),
  ]);
  const risks = subject.basis ? basisWarnings(subject.basis, null).map(({ message }) => message) : [];
  const listed = points.length > MAX_POINT_ROWS ? paretoFront(points) : points;
  return {
    title: `Sweep: ${sweep.name}`,
    date: sweep.createdAt,
    provenance: `${subject.basis ? PREDICTED : 'Simulated'} by the flow engine. These figures come from a model, not from a measurement.`,
    verdict: sweepVerdict(sweep),
    sections: [
      { heading: 'Risks', blocks: risks.length > 0 ? riskBlocks([], risks) : [] },
      { heading: 'Notes', blocks: texts(sweep.notes) },
      {
        heading: 'Figures',
        blocks: [
          chart(tradeOffChart(points, today), 300),
          ...planeBlocks,
          ...texts(
            planes.length > MAX_PLANES &&
              `The charts show the first ${MAX_PLANES} of ${planes.length} choices of collector, GOMAXPROCS and quota.`,
            listed !== points &&
              `The table has the Pareto front. The CSV export has all ${formatCount(points.length)} points.`,
          ),
          { type: 'table', table: tabulate(pointColumns(points, subject.basis), listed) },
        ],
      },
      sourcesOf(subject.basis),
      { heading: 'Settings', blocks: texts(`Today: ${describeSettings(today.settings)}`) },
      { heading: 'Workload', blocks: workloadBlocks(subject.workload) },
      reproduction([sweepCommand(sweep)]),
    ],
  };
}
