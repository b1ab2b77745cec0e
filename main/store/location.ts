import envPaths from 'env-paths';
import { join, resolve } from 'node:path';

/** The command and the desktop share one database unless told otherwise. */
export function databasePath(chosen?: string): string {
  return resolve(chosen || process.env.GCLAB_DB || join(envPaths('gclab', { suffix: '' }).data, 'lab.db'));
}
