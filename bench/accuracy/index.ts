import { parseChoice } from '../../engine/base/suggest';
import { proveAdvice } from './advice';
import { reportPredictions } from './predictions';
import { comparePresets, recordPresets } from './presets';

/** The first two read stored measurements. The others run real Go. */
const TASKS = {
  predictions: reportPredictions,
  presets: comparePresets,
  'record-presets': recordPresets,
  advice: proveAdvice,
};

async function main(names: string[]): Promise<void> {
  for (const name of names) await TASKS[parseChoice(name, Object.keys(TASKS) as (keyof typeof TASKS)[])]();
}

void main(process.argv.length > 2 ? process.argv.slice(2) : ['predictions', 'presets']);
