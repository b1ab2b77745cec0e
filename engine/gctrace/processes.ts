import { InputError } from '../errors';
import { formatCount } from '../format';
import { LIMITS } from '../limits';
import { type Cycle, gcCpuSeconds, cycleSeconds } from '../run/run';
import { MiB } from '../units';
import type { Sighting } from './assembler';

interface Trail {
  sightings: Sighting[];
  /** The place in the log of its last cycle. */
  lastSeen: number;
}

/** Only this many of a source's latest processes are taken to be still running. */
const MOST_RUNNING = 64;
/** A skipped cycle number is far less likely than any other mismatch. */
const GAP_PENALTY = 20;

function follows(earlier: Sighting, later: Sighting): boolean {
  const [a, b] = [earlier.cycle, later.cycle];
  return earlier.format === later.format && b.n > a.n && (b.startSeconds ?? 0) >= (a.startSeconds ?? 0);
}

function logRatio(a: number, b: number): number {
  return Math.abs(Math.log(a / b));
}

function withoutNumbers(prefix: string): string {
  return prefix.replace(/[\d:./-]{5,}/g, '');
}

/** How badly a cycle fits after a process's last. Child processes inherit GODEBUG, so several may fit. */
function misfit({ sightings, lastSeen }: Trail, next: Sighting, place: number): number {
  const last = sightings[sightings.length - 1];
  if (!follows(last, next)) return Infinity;
  const [before, after] = [last.cycle, next.cycle];
  const size = (bytes: number | null): number => (bytes ?? 0) + 2 * MiB;
  const lastGap = (before.startSeconds ?? 0) - (sightings.at(-2)?.cycle.startSeconds ?? 0);
  const gap = (after.startSeconds ?? 0) - (before.startSeconds ?? 0);
  return (
    (after.n === before.n + 1 ? 0 : GAP_PENALTY) +
    Math.log(place - lastSeen) +
    logRatio(size(after.liveBytes), size(before.liveBytes)) +
    logRatio(gap + 0.002, lastGap + 0.002) / 2 +
    Math.abs((after.cumulativeGcPercent ?? 0) - (before.cumulativeGcPercent ?? 0)) / 10 +
    (after.procs === before.procs ? 0 : 3) +
    (withoutNumbers(next.prefix) === withoutNumbers(last.prefix) ? 0 : 5)
  );
}

function fingerprint(cycle: Cycle): number {
  return (
    cycle.n + (cycle.startSeconds ?? 0) * Math.PI + cycleSeconds(cycle) * 1e3 + gcCpuSeconds(cycle) * 1e2
  );
}

function isCopy(a: Sighting, b: Sighting): boolean {
  return (
    a.stamp === b.stamp &&
    a.prefix.trim() === b.prefix.trim() &&
    JSON.stringify(a.cycle) === JSON.stringify(b.cycle)
  );
}

/** The two as one process, if they are parts of one that came out of order; else null. */
function merged(a: Sighting[], b: Sighting[]): Sighting[] | null {
  const all = [...a, ...b].sort((x, y) => x.cycle.n - y.cycle.n);
  const inB = new Set(b);
  let touch = false;
  for (let index = 1; index < all.length; index++) {
    const [before, after] = [all[index - 1], all[index]];
    if (!follows(before, after)) return null;
    touch ||= inB.has(before) !== inB.has(after) && after.cycle.n === before.cycle.n + 1;
  }
  return touch ? all : null;
}

function mergeParts(trails: Sighting[][]): Sighting[][] {
  const whole: Sighting[][] = [];
  for (let trail of trails) {
    for (let index = whole.length - 1; index >= Math.max(0, whole.length - MOST_RUNNING); index--) {
      const bothFromTheStart = trail[0].cycle.n === whole[index][0].cycle.n;
      const joined = bothFromTheStart ? null : merged(whole[index], trail);
      if (!joined) continue;
      trail = joined;
      whole.splice(index, 1);
    }
    whole.push(trail);
  }
  return whole;
}

function splitSource(sightings: Sighting[]): Sighting[][] {
  const trails: Trail[] = [];
  const running: Trail[] = [];
  const seen = new Map<number, Sighting>();
  sightings.forEach((sighting, place) => {
    const key = fingerprint(sighting.cycle);
    const earlier = seen.get(key);
    if (earlier && isCopy(earlier, sighting)) return;
    seen.set(key, sighting);

    const misfits = running.map((trail) => misfit(trail, sighting, place));
    const least = Math.min(...misfits);
    const trail =
      least < Infinity ? running.splice(misfits.indexOf(least), 1)[0] : { sightings: [], lastSeen: place };
    if (least === Infinity && trails.push(trail) > LIMITS.logProcesses) {
      throw new InputError(
        `line ${sighting.line}: the log passes the limit of ${formatCount(LIMITS.logProcesses)} processes; split it`,
      );
    }
    trail.sightings.push(sighting);
    trail.lastSeen = place;
    if (running.push(trail) > MOST_RUNNING) running.shift();
  });
  return mergeParts(trails.map((trail) => trail.sightings));
}

/** Deals cycles, given in the order in which they were printed, to their processes. Repeated lines count once. */
export function splitProcesses(sightings: Sighting[]): Sighting[][] {
  const bySource = new Map<string, Sighting[]>();
  const places = new Map<Sighting, number>();
  for (const sighting of sightings) {
    if (!bySource.get(sighting.source)?.push(sighting)) bySource.set(sighting.source, [sighting]);
  }
  const processes = [...bySource.values()].flatMap(splitSource);
  const firsts = new Set(processes.map(([first]) => first));
  sightings.forEach((sighting, place) => firsts.has(sighting) && places.set(sighting, place));
  return processes.sort((a, b) => (places.get(a[0]) ?? 0) - (places.get(b[0]) ?? 0));
}
