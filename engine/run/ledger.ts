import { z } from 'zod';
import { sumOf } from '../base/maths';
import { keysOf, recordOf } from '../base/records';
import type { Bytes } from '../base/units';
import { amount } from './fields';

/** The lines that add up to RSS, from the bottom of a chart to its top. GOMEMLIMIT counts all but the last. */
export const LEDGER_LINES = {
  liveBytes: { label: 'Live', help: 'What the last cycle found reachable.' },
  garbageBytes: {
    label: 'Garbage',
    help: 'Objects allocated since the last cycle, and dead ones that are not swept yet.',
  },
  holeBytes: {
    label: 'Holes',
    help: 'Free slots in spans that still hold an object. Only objects of the same size class can use them.',
  },
  freeBytes: {
    label: 'Free pages',
    help: 'Empty pages that Go keeps for the next cycle, and has not given back to the system.',
  },
  stackBytes: {
    label: 'Stacks',
    help: 'Memory allocated to goroutine stacks. It can be many times the part in use, which is all that gctrace prints.',
  },
  recordBytes: { label: 'Runtime', help: "The runtime's own records of spans, mark bits and work queues." },
  outsideBytes: {
    label: 'Outside Go',
    help: 'The binary, cgo and mapped files. A container counts them, and GOMEMLIMIT does not.',
  },
};

export const LEDGER_KEYS = keysOf(LEDGER_LINES);
export const ledgerSchema = z.object(recordOf(LEDGER_KEYS, () => amount));
export type Ledger = z.infer<typeof ledgerSchema>;

export function ledgerTotal(ledger: Ledger): Bytes {
  return sumOf(LEDGER_KEYS, (key) => ledger[key]);
}

/** The ledger at the sample where it is highest; null if no sample has one. */
export function peakLedger(samples: { ledger: Ledger | null }[]): Ledger | null {
  const ledgers = samples.flatMap(({ ledger }) => ledger ?? []);
  return ledgers.reduce<Ledger | null>(
    (peak, each) => (peak && ledgerTotal(peak) >= ledgerTotal(each) ? peak : each),
    null,
  );
}
