// The server in Hudson's keynote at ISMM 2018. Only its heap of 18 GB is published, so the rest is guessed, in two ways.
import { formatSeconds } from '../../engine/base/format';
import { median } from '../../engine/base/maths';
import type { Seconds } from '../../engine/base/units';
import type { CollectorId } from '../../engine/run/modes';
import { longestPause } from '../../engine/run/pauses';
import { simulate } from '../../engine/simulate/simulate';
import { printTable } from '../table';

export const PUBLISHED_PAUSES: [CollectorId, least: Seconds, most: Seconds][] = [
  ['go1.3', 0.3, 0.4],
  ['go1.5', 0.03, 0.04],
  ['go1.6', 0.004, 0.005],
  ['go1.8', 0, 0.001],
];

export const GUESSES = [
  { gomaxprocs: 16, goroutines: 20_000, size: '512B' },
  { gomaxprocs: 32, goroutines: 5000, size: '128B' },
];

export function usualPause(collector: CollectorId, { size, ...program }: (typeof GUESSES)[number]): Seconds {
  const kept = (rate: string): object => ({ name: 'kept', rate, size, retain: '9GB' });
  const phases = [
    { duration: '10s', warmUp: true, allocations: [kept('1GB/s')] },
    { duration: '5m', allocations: [kept('10MB/s'), { name: 'garbage', rate: '500MB/s', size }] },
  ];
  const text = JSON.stringify({ ...program, stackSize: '4KiB', phases });
  return median(simulate(text, { engine: 'flow', settings: { collector } }).cycles.map(longestPause));
}

export function compareOldModes(): void {
  printTable(
    [
      'collector',
      'published',
      ...GUESSES.map((each) => `${each.gomaxprocs} Ps, ${each.goroutines} goroutines, ${each.size}`),
    ],
    PUBLISHED_PAUSES.map(([collector, least, most]) => [
      collector,
      `${least > 0 ? `${formatSeconds(least)} to` : 'under'} ${formatSeconds(most)}`,
      ...GUESSES.map((guess) => formatSeconds(usualPause(collector, guess))),
    ]),
  );
}
