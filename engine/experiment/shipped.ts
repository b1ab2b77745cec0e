import { InputError } from '../base/errors';
import type { Design } from '../run/experiment';
import { textsByName } from '../workload/presets';
import { parseExperiment } from './file';

const FILES = import.meta.glob<string>('../../examples/experiments/*.yaml', {
  query: '?raw',
  import: 'default',
  eager: true,
});

/** The questions to start from, by name. */
export const EXPERIMENT_TEXTS = textsByName(FILES);

export function shippedDesigns(): Design[] {
  return [...EXPERIMENT_TEXTS].map(([name, text]) =>
    parseExperiment(text, name, () => {
      throw new InputError('an experiment that ships with GC Lab can name only presets');
    }),
  );
}
