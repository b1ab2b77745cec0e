import type { CollectorId } from '../../run/modes';
import type { Run } from '../../run/run';
import { recordedSettings } from '../inference';
import type { Reader } from '../reader';
import { traceVersion } from './batches';
import { observeTrace } from './observe';
import { TraceIntake } from './trace-intake';

/** A header names the first release that wrote its format. */
const RELEASES: Record<number, string> = {
  22: 'Go 1.22',
  23: 'Go 1.23 or 1.24',
  25: 'Go 1.25',
  26: 'Go 1.26 or later',
};
const GREEN_TEA_BY_DEFAULT = 26;

function collectors({ trace }: Run): CollectorId[] {
  return (trace?.version ?? 0) >= GREEN_TEA_BY_DEFAULT ? ['go1.26', 'go1.24'] : ['go1.24', 'go1.26'];
}

export const traceReader: Reader = {
  noun: 'an execution trace',
  recognises: (start) => traceVersion(start) !== null,
  open: (name) => new TraceIntake(name),
  made: (run) => run.trace !== null && run.metrics === null,
  releases: ({ trace }) => RELEASES[trace?.version ?? 0] ?? 'an unknown Go',
  collectors,
  // The header names the release, so the collector that is asked about says nothing of the one that ran.
  observe: (run, told) => observeTrace(run, recordedSettings(run, collectors(run), told), told),
};
