import { recordOf } from '../../engine/base/records';
import { AXIS_KEYS } from '../../engine/run/axes';
import type { Run } from '../../engine/run/run';
import { flagOf, formatSetting, isNotable, settingsFlags } from '../../engine/run/settings';
import type { Sweep } from '../../engine/run/sweep';
import { PRESET_TEXTS } from '../../engine/workload/presets';

function shellLine(words: string[]): string {
  return words
    .map((word) => (/^[\w./:=,@+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`))
    .join(' ');
}

/** A preset's name, or the file that the reader is to save the workload as. */
export function workloadArgument(text: string, file = 'workload.yaml'): string {
  return [...PRESET_TEXTS].find(([, preset]) => preset === text)?.[0] ?? file;
}

export function runCommand(run: Run, workloadFile?: string): string {
  const flags = settingsFlags(run.settings);
  if (run.command) return shellLine(['gclab', 'record', ...flags, '--', ...run.command]);
  if (run.workload === null)
    return `gclab import ${run.metrics ? 'metrics.txt' : run.trace ? 'trace.out' : 'gc.log'}`;
  const workload = workloadArgument(run.workload, workloadFile);
  if (run.engine === null) return shellLine(['gclab', 'measure', workload, ...flags]);
  return shellLine(['gclab', 'run', workload, ...flags, '--engine', run.engine, '--seed', String(run.seed)]);
}

export function sweepCommand({ subject, axes, today: { settings } }: Sweep): string {
  const flags = AXIS_KEYS.filter((key) => axes[key] ?? isNotable(settings, key)).flatMap((key) => [
    flagOf(key),
    (axes[key] ?? [settings[key]]).map((value) => formatSetting(key, value)).join(','),
  ]);
  const switches = settingsFlags({ ...settings, ...recordOf(AXIS_KEYS, () => null) });
  return shellLine(['gclab', 'sweep', workloadArgument(subject.workload), ...flags, ...switches]);
}
