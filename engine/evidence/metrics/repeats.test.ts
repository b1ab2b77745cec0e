import { describe, expect, test } from 'vitest';
import { MiB } from '../../base/units';
import { expectNear } from '../../testing';
import { every, rangeText, readMetrics, seriesOf } from '../../testing/metrics';

const RATE = 20 * MiB;

/** The runtime is read at every multiple of 15 seconds, and RSS at every scrape. */
function cachedRun(from, to) {
  const times = every(1, from, to);
  const stacks = seriesOf({ go_memory_type: 'stack' }, times, () => ({ go_memory_used_bytes: MiB }));
  const others = seriesOf({ go_memory_type: 'other' }, times, () => ({ go_memory_used_bytes: 220 * MiB }));
  const rest = seriesOf({}, times, (seconds) => ({
    go_memory_allocated_bytes_total: Math.floor(seconds / 15) * 15 * RATE,
    go_memory_gc_goal_bytes: 200 * MiB,
    go_config_gogc_percent: 100,
    process_resident_memory_bytes: (seconds === from + 1 ? 300 : 240) * MiB + seconds,
  }));
  return readMetrics(rangeText(stacks, others, rest)).run;
}

describe("OpenTelemetry's cache", () => {
  test.each([
    [600, 644],
    [612, 644],
  ])('does not change the rate from %i to %i seconds, or hide a peak of RSS', (from, to) => {
    const { summary } = cachedRun(from, to);
    expectNear(summary.allocatedBytes / summary.wallSeconds, RATE, 0.001);
    expectNear(summary.peakRssBytes, 300 * MiB, 0.001);
  });

  test('gives one snapshot, and no rate of zero, if it was read only once', () => {
    const { metrics, summary } = cachedRun(601, 611);
    expect(metrics.snapshots).toHaveLength(1);
    expect(summary.allocatedBytes).toBe(600 * RATE);
  });
});
