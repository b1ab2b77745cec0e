import { paretoFront } from '../../engine/advise/pareto';
import { formatCount } from '../../engine/base/format';
import { basisWarnings } from '../../engine/predict/warnings';
import {
  mmuChart,
  overlaidMmuChart,
  pauseDistributionChart,
  pauseHistogramChart,
} from '../../engine/present/charts/distribution-charts';
import { percentileChart, splitChart, timelineChart } from '../../engine/present/charts/latency-charts';
import { ledgerChart } from '../../engine/present/charts/ledger-chart';
import type { ChartSpec } from '../../engine/present/charts/spec';
import {
  againstGogcChart,
  heatMapChart,
  planesOf,
  tradeOffChart,
} from '../../engine/present/charts/sweep-charts';
import {
  labelled,
  overlaidCharts,
  type TimeCharts,
  timeCharts,
} from '../../engine/present/charts/time-charts';
import { compare, comparisonTable } from '../../engine/present/compare';
import { latencyText, waitsTable } from '../../engine/present/latency-text';
import { metricsNotes } from '../../engine/present/metrics-text';
import type { ProfileView } from '../../engine/present/profile/view';
import {
  figureRows,
  gctracePercentNote,
  PREDICTED,
  predictionNotes,
  provenance,
  runVerdict,
  settingsLine,
  steadyText,
} from '../../engine/present/run-text';
import { pointColumns, pointFigures, sweepVerdict } from '../../engine/present/sweep-text';
import { SITE_COLUMNS, SIZE_CLASS_COLUMNS, tabulate } from '../../engine/present/tables';
import { FIGURES } from '../../engine/run/figures';
import { isMeasured, isSnapshot, type Run } from '../../engine/run/run';
import { describeSettings } from '../../engine/run/settings';
import type { Sweep } from '../../engine/run/sweep';
import { type Block, pairsTable, type ReportDocument, type Section, texts } from './document';
import { profileBlocks } from './profile-document';
import { runCommand, sweepCommand, workloadArgument } from './reproduce';

const MAX_POINT_ROWS = 200;
const MAX_PLANES = 4;

function chart(spec: ChartSpec, height: number, half = false): Block {
  return { type: 'chart', spec, height, half };
}

function timeBlocks({ heap, pauses, cpu, latency }: TimeCharts): Block[] {
  return [chart(heap, 280), chart(pauses, 120), ...(latency ? [chart(latency, 120)] : []), chart(cpu, 130)];
}

function latencyBlocks(run: Run): Block[] {
  const [curve, waits] = [percentileChart(labelled([run], [])), waitsTable(run)];
  const { split, timeline } = run.latency ?? {};
  return [
    ...texts(latencyText(run)),
    ...(curve ? [chart(curve, 180, Boolean(split))] : []),
    ...(split ? [chart(splitChart(split), 166, true)] : []),
    ...(timeline ? [chart(timelineChart(timeline), 90 + 22 * Math.min(10, timeline.procs + 1))] : []),
    ...(waits ? [{ type: 'table' as const, table: waits }] : []),
  ];
}

function findingBlocks(run: Run): Block[] {
  return run.findings.length > 0
    ? [{ type: 'findings', findings: run.findings }]
    : texts('Nothing looks wrong.');
}

function workloadBlocks(text: string, file?: string): Block[] {
  const argument = workloadArgument(text, file);
  return [
    ...texts(argument.endsWith('.yaml') ? `Save this as ${argument}.` : `The preset ${argument}.`),
    { type: 'code', language: 'yaml', text },
  ];
}

function reproduction(commands: string[]): Section {
  return { heading: 'To reproduce', blocks: [{ type: 'code', language: 'sh', text: commands.join('\n') }] };
}

export function runDocument(run: Run, view: ProfileView | null): ReportDocument {
  const { profile, prediction, workload } = run;
  const basis = prediction && `The program ran with ${describeSettings(prediction.basis.recorded)}.`;
  const tables: Block[] = profile
    ? [tabulate(SITE_COLUMNS, profile.sites), tabulate(SIZE_CLASS_COLUMNS, profile.sizeClasses)].map(
        (table) => ({ type: 'table', table }),
      )
    : [];
  return {
    title: run.name,
    provenance: `${provenance(run)}. ${isMeasured(run) ? `Nothing here is simulated${view?.model ? ', but for what halving a function would save' : ''}.` : 'These figures come from a model, not from a measurement.'}`,
    verdict: runVerdict(run).filter(Boolean),
    sections: [
      { heading: 'Findings', blocks: findingBlocks(run) },
      { heading: 'Notes', blocks: texts(run.notes) },
      {
        heading: 'Figures',
        blocks: [
          ...(isSnapshot(run) ? [] : timeBlocks(timeCharts(run))),
          chart(ledgerChart(run), isSnapshot(run) ? 280 : 200),
          ...(run.metrics
            ? []
            : [chart(pauseHistogramChart(run), 160, true), chart(mmuChart(run), 146, true)]),
          pairsTable(['Figure', 'Value'], figureRows(run)),
          ...texts(
            isMeasured(run) && gctracePercentNote(run),
            ...metricsNotes(run),
            steadyText(run),
            ...predictionNotes(run),
          ),
        ],
      },
      { heading: 'Latency', blocks: latencyBlocks(run) },
      {
        heading: 'Allocation profile',
        blocks: [...(view ? [...texts(...view.sentences), ...profileBlocks(view)] : []), ...tables],
      },
      { heading: 'Settings', blocks: texts(settingsLine(run) || 'The evidence does not show them.', basis) },
      { heading: 'Workload', blocks: workload === null ? [] : workloadBlocks(workload) },
      reproduction([runCommand(run)]),
    ],
  };
}

export function comparisonDocument(runs: Run[], baseline: number): ReportDocument {
  const comparison = compare(runs, baseline);
  const drawn = labelled(runs, comparison.labels);
  const workloads = [...new Set(runs.flatMap((run) => run.workload ?? []))];
  const fileOf = (text: string | null): string =>
    workloads.length > 1 ? `workload-${workloads.indexOf(text ?? '') + 1}.yaml` : 'workload.yaml';
  const curves = percentileChart(drawn);
  const measured = runs.filter(isMeasured).length;
  const findings = drawn.flatMap(({ run, label }) =>
    run.findings.map((finding) => ({ ...finding, message: `${label}: ${finding.message}` })),
  );
  return {
    title: `Comparison: ${[...new Set(runs.map((run) => run.name))].join(', ')}`,
    provenance: `Of these ${runs.length} runs, ${measured} measured real Go and ${runs.length - measured} came from a model.`,
    verdict: comparison.trades,
    sections: [
      { heading: 'Findings', blocks: findingBlocks({ ...runs[0], findings }) },
      {
        heading: 'Notes',
        blocks: texts(...drawn.map(({ run, label }) => run.notes && `${label}: ${run.notes}`)),
      },
      {
        heading: 'Figures',
        blocks: [
          { type: 'table', table: comparisonTable(runs, comparison) },
          ...timeBlocks(overlaidCharts(drawn)),
          chart(pauseDistributionChart(drawn), 184, true),
          chart(overlaidMmuChart(drawn), 170, true),
          ...(curves ? [chart(curves, 220)] : []),
        ],
      },
      {
        heading: 'Settings',
        blocks: texts(
          ...drawn.map(({ run, label }) => `${label}: ${settingsLine(run)}. ${provenance(run)}.`),
        ),
      },
      { heading: 'Workload', blocks: workloads.flatMap((text) => workloadBlocks(text, fileOf(text))) },
      reproduction([
        ...runs.map((run) => runCommand(run, fileOf(run.workload))),
        'gclab compare ID…  # with the ids that those print',
      ]),
    ],
  };
}

export function sweepDocument(sweep: Sweep): ReportDocument {
  const { points, today, subject } = sweep;
  const planes = [...planesOf(points)];
  const planeBlocks = planes.slice(0, MAX_PLANES).flatMap(([name, plane]): Block[] => [
    ...texts(planes.length > 1 && name),
    chart(heatMapChart(plane), 260),
    ...pointFigures(points)
      .filter((figure) => figure !== FIGURES.peakHeapBytes && figure !== FIGURES.peakRssBytes)
      .map((figure) => chart(againstGogcChart(plane, figure), 160, true)),
  ]);
  const listed = points.length > MAX_POINT_ROWS ? paretoFront(points) : points;
  return {
    title: `Sweep: ${sweep.name}`,
    provenance: `${subject.basis ? PREDICTED : 'Simulated'} by the flow engine. These figures come from a model, not from a measurement.`,
    verdict: sweepVerdict(sweep),
    sections: [
      {
        heading: 'Notes',
        blocks: texts(
          sweep.notes,
          ...(subject.basis ? basisWarnings(subject.basis, null).map(({ message }) => message) : []),
        ),
      },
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
          { type: 'table', table: tabulate(pointColumns(points), listed) },
        ],
      },
      { heading: 'Settings', blocks: texts(`Today: ${describeSettings(today.settings)}`) },
      { heading: 'Workload', blocks: workloadBlocks(subject.workload) },
      reproduction([sweepCommand(sweep)]),
    ],
  };
}
