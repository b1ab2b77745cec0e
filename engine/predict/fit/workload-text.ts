import { goBytes } from '../../base/format';
import { clamp } from '../../base/maths';
import { type Bytes, KiB, MiB, type Range, type Seconds, type Share } from '../../base/units';
import type { Settings } from '../../run/settings';
import type { FittedSite } from './sites';

/** Sizes are the heap's own, as the log shows them. */
export interface FittedPhase {
  seconds: Seconds;
  allocatedBytes: Bytes;
  liveFrom: Bytes;
  liveTo: Bytes;
  cpuLoad: Share;
  markCost: number;
  /** The allocation rate while marking is on, had the program all the processors it wants; 0 if unknown. */
  markRate: number;
  goroutines: number;
  forcedCycles: number;
  warmUp: boolean;
}

export interface FittedWorkload {
  name: string;
  /** As recorded. */
  settings: Settings;
  globalsBytes: Bytes;
  stackSize: Bytes;
  pauseCost: number;
  heapOverhead: Share;
  sites: FittedSite[];
  phases: FittedPhase[];
}

/** Past this, a phase's figures are too small to show its pace during marking. */
const SLOWDOWN_RANGE: Range = [0.01, 100];

function digits(value: number, count = 4): string {
  return String(Number(value.toPrecision(count)));
}

function size(bytes: Bytes): string {
  return bytes >= MiB ? `${digits(bytes / MiB, 5)}MiB` : bytes >= 1 ? `${digits(bytes / KiB)}KiB` : '0B';
}

function siteLine(site: FittedSite, phase: FittedPhase, scale: number): string {
  const growth = Math.min(phase.allocatedBytes, Math.max(0, phase.liveTo - phase.liveFrom));
  const counted = growth * site.liveShare + (phase.allocatedBytes - growth) * site.churnShare;
  const rate = (counted * scale) / site.spanBytesPerByte / phase.seconds;
  const [from, to] = [phase.liveFrom, phase.liveTo].map((live) =>
    size((live * site.liveShare * scale) / site.slotBytesPerByte),
  );
  const retain = site.liveShare === 0 ? '' : `, retain: ${from === to ? to : `{ from: ${from}, to: ${to} }`}`;
  return `      - { name: ${JSON.stringify(site.name)}, rate: ${size(rate)}/s, size: ${site.size}B, pointers: ${site.pointers}${retain} }`;
}

/** The workload as a person would write it. `scales` multiplies what the named sites allocate and hold. */
export function workloadText(
  fitted: FittedWorkload,
  scales: ReadonlyMap<string, number> = new Map(),
): string {
  const phases = fitted.phases.flatMap((phase) => {
    const slowdown = phase.markRate > 0 ? phase.allocatedBytes / phase.seconds / phase.markRate : 1;
    const seconds = Number(digits(phase.seconds, 6));
    return [
      `  - duration: ${seconds}s`,
      phase.warmUp && '    warmUp: true',
      `    cpuLoad: ${digits(phase.cpuLoad, 3)}`,
      `    goroutines: ${phase.goroutines}`,
      `    markCost: ${digits(phase.markCost, 3)}`,
      `    markSlowdown: ${digits(clamp(slowdown, ...SLOWDOWN_RANGE), 3)}`,
      // Rounded down, so that the last call still falls inside the phase.
      phase.forcedCycles > 0 &&
        `    forceGcEvery: ${Math.max(1e-6, Math.floor((seconds / phase.forcedCycles) * 1e9) / 1e9)}s`,
      '    allocations:',
      ...fitted.sites.map((site) => siteLine(site, phase, scales.get(site.name) ?? 1)),
    ];
  });
  const { gomaxprocs, gogc, gomemlimit } = fitted.settings;
  const lines = [
    '# Fitted to a gctrace log. Each phase runs from the start of one cycle to the start of a later one.',
    `name: ${JSON.stringify(fitted.name.slice(0, 400))}`,
    `gomaxprocs: ${gomaxprocs}`,
    `gogc: ${gogc}`,
    gomemlimit !== 'off' && `gomemlimit: ${goBytes(gomemlimit)}`,
    `globals: ${size(fitted.globalsBytes)}`,
    `stackSize: ${size(fitted.stackSize)}`,
    `pauseCost: ${digits(fitted.pauseCost, 3)}`,
    `heapOverhead: ${digits(fitted.heapOverhead, 3)}`,
    'phases:',
    ...phases,
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}
