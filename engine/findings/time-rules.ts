import { formatCount, formatSeconds, formatShare, plural } from '../base/format';
import { sumOf } from '../base/maths';
import { gcCpuSeconds, markCpuSeconds } from '../run/cycle';
import { longestPause } from '../run/pauses';
import { type Rule, spanOf } from './rule';

/** Assists are heavy when they do this share of the marking, and take this share of all the processors. */
const HEAVY_SHARE_OF_MARKING = 0.25;
const HEAVY_SHARE_OF_CPU = 0.03;

export const assistHeavy: Rule = ({ cycles, summary }) => {
  const ofMarking = summary.assistCpuSeconds / sumOf(cycles, markCpuSeconds);
  const ofCpu = (summary.assistCpuSeconds / summary.gcCpuSeconds) * (summary.gcCpuShare ?? 0);
  if (cycles.length < 3 || !(ofMarking >= HEAVY_SHARE_OF_MARKING && ofCpu >= HEAVY_SHARE_OF_CPU)) return null;
  return {
    kind: 'assist-heavy',
    severity: 'warning',
    message: `Goroutines did ${formatShare(ofMarking)} of the marking themselves, which delays their own work.`,
    evidence: `Assists took ${formatSeconds(summary.assistCpuSeconds)} of CPU, ${formatShare(ofCpu)} of all the processors.`,
    advice: 'Give marking more runway with a higher GOGC or GOMEMLIMIT, or allocate less.',
    span: spanOf(
      cycles.filter((cycle) => cycle.assistCpuSeconds >= HEAVY_SHARE_OF_MARKING * markCpuSeconds(cycle)),
    ),
  };
};

const LONG_PAUSE = 0.01;

export const longPauses: Rule = ({ cycles, summary }) => {
  const long = cycles.filter((cycle) => longestPause(cycle) >= LONG_PAUSE);
  if (long.length === 0) return null;
  const stopsToMark = long.every((cycle) => cycle.markSeconds === 0);
  return {
    kind: 'long-pauses',
    severity: summary.maxPauseSeconds >= 10 * LONG_PAUSE ? 'critical' : 'warning',
    message: `The world stopped for up to ${formatSeconds(summary.maxPauseSeconds)}.`,
    evidence: `${plural(long.length, 'cycle')} paused for ${formatSeconds(LONG_PAUSE)} or more; the median pause was ${formatSeconds(summary.p50PauseSeconds)}.`,
    advice: stopsToMark
      ? 'These cycles mark with the world stopped, so their pauses grow with the live heap. A concurrent collector avoids that.'
      : 'Before Go 1.8 this is the scan of many stacks. Since then, look for CPU throttling, GOMAXPROCS above the CPU quota, or swapping.',
    span: spanOf(long),
  };
};

export const forcedCycles: Rule = ({ cycles, summary }) => {
  const forced = cycles.filter((cycle) => cycle.trigger === 'forced');
  if (forced.length < 2 || forced.length < cycles.length * 0.1) return null;
  const share = summary.gcCpuSeconds > 0 ? sumOf(forced, gcCpuSeconds) / summary.gcCpuSeconds : null;
  return {
    kind: 'forced-cycles',
    severity: forced.length >= cycles.length / 2 ? 'warning' : 'note',
    message: `The program itself asked for ${formatCount(forced.length)} of ${plural(cycles.length, 'cycle')}.`,
    evidence: `Their share of GC CPU was ${formatShare(share)}.`,
    advice:
      'Look for runtime.GC or debug.FreeOSMemory; a benchmark harness calls them too. GOGC has no say in these cycles.',
    span: spanOf(forced),
  };
};

export const periodicCycles: Rule = ({ cycles }) => {
  const periodic = cycles.filter((cycle) => cycle.trigger === 'time');
  if (periodic.length === 0) return null;
  return {
    kind: 'periodic-cycles',
    severity: 'note',
    message: `The two-minute timer started ${formatCount(periodic.length)} of ${plural(cycles.length, 'cycle')}.`,
    evidence:
      'The program allocated too little to reach its goal in that time. gctrace prints "GC forced" before such a cycle.',
    advice: 'This is harmless. A higher GOGC will not make these cycles rarer.',
    span: spanOf(periodic),
  };
};
