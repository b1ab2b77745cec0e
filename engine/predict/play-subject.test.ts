import { expect, test } from 'vitest';
import { PRESET_TEXTS } from '../workload/presets';
import { playSubject, sketchSubject } from './play-subject';

test.each(['api-server', 'batch-job'])(
  'a sketch of %s has the very heap of the run that follows it',
  (name) => {
    const subject = { name, workload: PRESET_TEXTS.get(name), basis: null, settings: { gogc: 70 } };
    const [sketch, run] = [sketchSubject(subject, 2000), playSubject(subject, { engine: 'flow' })];
    expect([sketch.cycles, sketch.samples]).toEqual([run.cycles, run.samples]);
    expect([sketch.summary.gcCpuShare, sketch.summary.peakRssBytes]).toEqual([
      run.summary.gcCpuShare,
      run.summary.peakRssBytes,
    ]);
  },
);
