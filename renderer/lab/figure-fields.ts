// The figures that a dashboard shows, as the form for them and "Recorded with" both ask for them.
import { DASHBOARD_PARSERS } from '../../engine/advise/budget';
import { formatBytes } from '../../engine/base/format';
import type { Term } from '../../engine/present/glossary';
import type { Dashboard } from '../../engine/run/dashboard';

export type DashboardKey = keyof Dashboard;

interface FigureField {
  label: string;
  /** Its label beside evidence, where the figures of a prediction are on screen too. */
  itsLabel: string;
  term: Term;
  example: string;
  /** Where a dashboard has it. */
  metric: string;
  format: (value: number) => string;
}

const shortest = (value: number): number => Number(value.toPrecision(6));

export const FIGURE_FIELDS: Record<DashboardKey, FigureField> = {
  rssBytes: {
    label: 'RSS',
    itsLabel: 'Its peak RSS',
    term: 'peakRssBytes',
    example: '450MiB',
    metric: 'process_resident_memory_bytes',
    format: formatBytes,
  },
  liveBytes: {
    label: 'Live heap',
    itsLabel: 'Its live heap',
    term: 'live',
    example: '200MiB',
    metric: 'go_gc_heap_live_bytes',
    format: formatBytes,
  },
  goalBytes: {
    label: 'Heap goal',
    itsLabel: 'Its heap goal',
    term: 'goal',
    example: '400MiB',
    metric: 'go_memstats_next_gc_bytes',
    format: formatBytes,
  },
  cyclesPerMinute: {
    label: 'Cycles a minute',
    itsLabel: 'Its cycles a minute',
    term: 'cyclesPerMinute',
    example: '440',
    metric: '60 × rate of go_gc_duration_seconds_count',
    format: (perMinute) => String(shortest(perMinute)),
  },
  gcCpuShare: {
    label: 'GC CPU',
    itsLabel: 'Its GC CPU',
    term: 'gcCpu',
    example: '12%',
    metric: 'rate of go_cpu_classes_gc_total_cpu_seconds_total ÷ GOMAXPROCS',
    format: (share) => `${shortest(100 * share)}%`,
  },
};

export const FIGURE_PARSERS = {
  ...DASHBOARD_PARSERS,
  // The label gives the unit, which a flag must be told.
  cyclesPerMinute: (text: string): number =>
    DASHBOARD_PARSERS.cyclesPerMinute(/^\s*[\d.]+\s*$/.test(text) ? `${text.trim()}/min` : text),
};
