import { formatBytes } from '../base/format';
import { maxOf } from '../base/maths';
import { keysOf } from '../base/records';
import { MiB } from '../base/units';
import { LEDGER_LINES } from '../run/ledger';
import type { Rule } from './rule';

/** RSS is far above the heap when it is this many times the peak heap, and this much more. A binary alone can be 50 MiB. */
const FAR_ABOVE = 2;
const FAR_ABOVE_BYTES = 64 * MiB;

const CURES = {
  stackBytes:
    'Count the goroutines, and look for ones that leak or wait with a large stack. GOMEMLIMIT counts stacks, and GOGC does not shrink them.',
  holeBytes:
    'A few survivors pin each span. Allocate long-lived objects together, or copy them out of short-lived data.',
  freeBytes: 'Go gives free pages back slowly. A GOMEMLIMIT makes it do so sooner.',
  outsideBytes: 'No GC setting changes it, so leave room for it between GOMEMLIMIT and the container.',
};

export const rssAboveHeap: Rule = ({
  summary: { peakRssBytes: rss, peakHeapBytes: seen },
  cycles,
  ledger,
  sampled,
}) => {
  // A sample seldom catches the heap at its peak, which is its goal unless the timer comes first.
  const paced = sampled?.stretches.filter(({ trigger }) => trigger === 'heap') ?? [];
  const heap =
    paced.length > 0
      ? Math.max(
          seen ?? 0,
          maxOf(paced, ({ goalBytes }) => goalBytes),
        )
      : seen;
  if (rss === null || heap === null || rss < heap * FAR_ABOVE || rss - heap < FAR_ABOVE_BYTES) return null;
  const largest = ledger && keysOf(CURES).reduce((most, key) => (ledger[key] > ledger[most] ? key : most));
  const scanned = maxOf(cycles, (cycle) => cycle.stackBytes ?? 0);
  const stacks =
    scanned > 0
      ? ` Cycles scanned ${formatBytes(scanned)} of stacks, and many times that may be allocated to them.`
      : '';
  return {
    kind: 'rss-above-heap',
    severity: 'note',
    message: `RSS peaked at ${formatBytes(rss)}, far above the heap's ${formatBytes(heap)}.`,
    evidence:
      ledger && largest
        ? `The largest other part is "${LEDGER_LINES[largest].label}", with ${formatBytes(ledger[largest])}.`
        : `The rest is stacks, holes in spans, or memory outside Go, such as cgo and mapped files.${stacks}`,
    advice: largest
      ? CURES[largest]
      : 'Compare StackSys, and HeapInuse less HeapAlloc, in runtime.MemStats with RSS. A lower GOGC will save little.',
    span: null,
  };
};
