import type { Bytes, Seconds } from '../base/units';
import type { Field, Labels } from '../evidence/metrics/scrape';
import type { Container } from '../run/metrics';

export type Figures = Partial<Record<Field, number>>;

/** A range is cut into this many parts, which show whether the heap grows. */
export const PARTS_OF_RANGE = 8;

/** What one target's series come to over a range, as Prometheus reduced them. */
export interface ReducedPod {
  labels: Labels;
  /** With those of its `target_info`, if only that names its pod. */
  described: Labels;
  container: Container;
  /** Why a limit that was found for it is not used. */
  remark?: string;
  goVersion?: string;
  /** In Unix seconds. */
  lastSeenAt: number;
  /** How long it was scraped for, and how often. Both are 0 where that cannot be told. */
  seconds: Seconds;
  intervalSeconds: Seconds;
  restarts: number;
  mean: Figures;
  highest: Figures;
  lowest: Figures;
  last: Figures;
  /** How much each counter rose, over all its restarts. */
  rise: Figures;
  /** The mean goal and live heap in each part of the range, the earliest first. */
  parts: Figures[];
  /** The bytes a second that it allocates in its busiest tenth. */
  busyRate?: number;
  /** The most by which RSS passed all that Go counts. */
  outsideBytes?: Bytes;
  /** The most by which the goal passed a cycle's room. Under a limit, only that shows the live heap at its peak. */
  leftBytes?: Bytes;
}

export function sizeOf({ liveBytes, goalBytes, heapBytes }: Figures): Bytes {
  return liveBytes ?? goalBytes ?? heapBytes ?? 0;
}

/** Equal for pods that run with the same settings. */
export function settingsKey({ last, goVersion }: ReducedPod): string {
  return JSON.stringify([last.gogc, last.gomemlimit, last.procs, goVersion]);
}

export function changedSettings({ lowest, highest }: ReducedPod): boolean {
  return lowest.gogc !== highest.gogc || lowest.gomemlimit !== highest.gomemlimit;
}
