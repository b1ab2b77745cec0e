import type { Counter, Gauge } from '../../run/metrics';

/** Times are in Unix seconds, and the two settings are as Go exports them. */
export type Field =
  | Counter
  | Gauge
  | 'at'
  | 'lastGcAt'
  | 'startAt'
  | 'gogc'
  | 'gomemlimit'
  /** These are read only to work out others. */
  | 'otherMemoryBytes'
  | 'mcacheBytes'
  | 'mcacheSysBytes';

export interface CycleEnd {
  n: number;
  at: number;
  pauseSeconds: number;
}

/** One snapshot as it was read, before it is known which process it belongs to. */
export interface Scrape extends Partial<Record<Field, number>> {
  goVersion?: string;
  cycleEnds?: CycleEnd[];
}

export type Labels = Record<string, string>;
