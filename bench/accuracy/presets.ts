import { recordOf } from '../../engine/base/records';
import { MiB } from '../../engine/base/units';
import type { Settings } from '../../engine/run/settings';
import type { Subject } from '../../engine/run/subject';
import { PRESET_TEXTS } from '../../engine/workload/presets';
import { printTable } from '../table';
import { errorsOf, type Judged, JUDGED_LABELS, spread } from './errors';
import { keepRows, keptRows, modelled, playedOnGo } from './stored-figures';

const MEASURED_FILE = 'bench/presets-on-go.json';
/** The others take from two to fifteen minutes a setting. Each limit binds at GOGC=400. */
const LIMITS_MIB = {
  'api-server': 256,
  'batch-job': 800,
  'tiny-heap': 20,
  'leak-under-limit': 112,
  'traffic-spike': 320,
  'many-goroutines': 900,
  'large-buffers': 400,
};

type Measured = { preset: string; settings: Partial<Settings> } & Judged;

function subjectFor(preset: string, settings: Partial<Settings>): Subject {
  return { name: preset, workload: PRESET_TEXTS.get(preset) ?? '', basis: null, settings };
}

/** Plays the presets on the installed Go, and keeps the figures. */
export async function recordPresets(): Promise<void> {
  const measured: Measured[] = [];
  for (const [preset, limit] of Object.entries(LIMITS_MIB)) {
    for (const [gogc, gomemlimit] of [
      [50, 'off'],
      [100, 'off'],
      [400, 'off'],
      [400, limit * MiB],
    ] as const) {
      const settings = { gogc, gomemlimit, gomaxprocs: 2 };
      const { cycles, peakHeapBytes, gcCpuSeconds } = await playedOnGo(subjectFor(preset, settings));
      measured.push({ preset, settings, cycles, peakHeapBytes, gcCpuSeconds });
      console.error(measured.at(-1));
    }
  }
  keepRows(MEASURED_FILE, measured);
}

/** An experiment claims ratios between settings, so it is their error that a simulated difference must pass. */
function ratioErrors(pairs: { real: Measured; simulated: Judged }[]): ReturnType<typeof errorsOf>[] {
  return pairs.flatMap((pair) => {
    const base = pairs.find(({ real }) => real.preset === pair.real.preset && real.settings.gogc === 100);
    if (!base || base === pair) return [];
    const ratios = (side: 'real' | 'simulated'): Judged =>
      recordOf(
        ['cycles', 'peakHeapBytes', 'gcCpuSeconds'],
        (key) => (pair[side][key] ?? NaN) / (base[side][key] ?? NaN),
      );
    return [errorsOf(ratios('simulated'), ratios('real'))];
  });
}

export function comparePresets(): void {
  const measured = keptRows<Measured>(MEASURED_FILE);
  const pairs = measured.map((real) => ({
    real,
    simulated: modelled(subjectFor(real.preset, real.settings)),
  }));
  const cell = ({ real, simulated }: (typeof pairs)[number]): string =>
    [
      `${simulated.cycles}/${real.cycles}`,
      `${Math.round((simulated.peakHeapBytes ?? NaN) / MiB)}/${Math.round((real.peakHeapBytes ?? NaN) / MiB)}`,
      `${simulated.gcCpuSeconds?.toFixed(2)}/${real.gcCpuSeconds?.toFixed(2)}`,
    ].join(', ');
  printTable(
    ['preset (its limit)', 'GOGC=50', 'GOGC=100', 'GOGC=400', 'GOGC=400 and the limit'],
    Object.entries(LIMITS_MIB).map(([preset, limit]) => [
      `${preset} (${limit} MiB)`,
      ...pairs.filter(({ real }) => real.preset === preset).map(cell),
    ]),
  );
  printTable(
    ['', ...JUDGED_LABELS],
    [
      [
        'error, median / 90th percentile',
        ...spread(pairs.map(({ real, simulated }) => errorsOf(simulated, real))),
      ],
      ['error of the ratio to GOGC=100', ...spread(ratioErrors(pairs))],
    ],
  );
}
