import { execFileSync, spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { commandLine, hasGo } from '../testing';

test.skipIf(!hasGo)(
  "a fresh trace has the pauses that Go's own parser finds, and the settings that it ran with",
  () => {
    const cli = commandLine();
    const options = { cwd: cli.folder, encoding: 'utf8', maxBuffer: 1 << 28 } as const;
    execFileSync('go', ['build', '-o', 'traced', resolve('main/go/fixtures/traced.go')], options);
    // Over a second makes a second generation.
    execFileSync('./traced', ['trace.out', '1200', 'parked'], {
      ...options,
      env: { ...process.env, GOGC: '200' },
    });
    const [{ cycles, trace }] = cli.json('import', 'trace.out').runs;

    const { stdout } = spawnSync('go', ['tool', 'trace', '-d=parsed', 'trace.out'], options);
    const times = [
      ...stdout.matchAll(/Range(?:Begin|End) Time=(\d+) Name="stop-the-world \(GC sweep termination/g),
    ].map(([, time]) => Number(time) / 1e9);
    expect([cycles.length, cycles.at(-1).trigger, trace.inferredGogc]).toEqual([
      times.length / 2,
      'forced',
      200,
    ]);
    cycles.forEach((cycle, index) => {
      expect(cycle.sweepTermSeconds).toBeCloseTo(times[2 * index + 1] - times[2 * index], 5);
      expect(cycle.startSeconds - cycles[0].startSeconds).toBeCloseTo(times[2 * index] - times[0], 5);
    });
    expect(cycles[1].rootBytes).toBeGreaterThan(4000 * 6 * 256);
  },
);
