// Which Go made some metrics. Not all say, but the runtime has one mcache for each P, and its size gives much away.
import { LIMITS } from '../../base/limits';
import { type CollectorId, collectorOfRelease } from '../../run/modes';
import type { Metrics } from '../../run/metrics';
import type { Scrape } from './scrape';

/** unsafe.Sizeof(mcache{}) on 64-bit systems, from real dumps. MCacheSys grows in chunks that hold whole ones. */
const MCACHES = [
  { bytes: 2296, chunk: 16072, release: 'go1.26' },
  { bytes: 1208, chunk: 15704, release: 'go1.24' },
  { bytes: 1200, chunk: 15600, release: undefined },
  { bytes: 1736, chunk: 16384, release: undefined },
];

function mcacheOf({ mcacheBytes = 0, mcacheSysBytes = 0 }: Scrape): (typeof MCACHES)[number] | undefined {
  if (mcacheBytes === 0 || mcacheSysBytes === 0) return undefined;
  return MCACHES.find(({ bytes, chunk }) => mcacheBytes % bytes === 0 && mcacheSysBytes % chunk === 0);
}

export function procsByMcache(scrape: Scrape): number | null {
  const procs = (scrape.mcacheBytes ?? 0) / (mcacheOf(scrape)?.bytes ?? NaN);
  return procs <= LIMITS.gomaxprocs ? procs : null;
}

export function goVersionOf(scrapes: Scrape[]): string | null {
  const stated = scrapes.findLast(({ goVersion }) => goVersion)?.goVersion;
  const release = mcacheOf(scrapes[scrapes.length - 1])?.release;
  return /^go1\.\d{1,2}(?:\.\d+)?/.exec(stated ?? '')?.[0] ?? (release ? `${release} or later` : null);
}

const UNNAMED: CollectorId[] = ['go1.24', 'go1.26', 'go1.21', 'go1.20', 'go1.19', 'go1.18', 'go1.10'];

/** The likeliest first. Green Tea could be turned on in 1.25 and off in 1.26. */
export function collectorsOf({ goVersion }: Pick<Metrics, 'goVersion'>): CollectorId[] {
  const own = collectorOfRelease(goVersion?.split(' ')[0] ?? '');
  if (!own) return UNNAMED;
  return own === 'go1.24' || own === 'go1.26' ? [...new Set<CollectorId>([own, 'go1.24', 'go1.26'])] : [own];
}

/** NaN if it is not known. */
export function minorVersionOf(goVersion: string | null | undefined): number {
  return Number(/^go1\.(\d+)/.exec(goVersion ?? '')?.[1]);
}
