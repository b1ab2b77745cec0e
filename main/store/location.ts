import envPaths from 'env-paths';
import { resolve } from 'node:path';

export function usualDatabasePath(): string {
  return resolve(envPaths('gclab', { suffix: '' }).data, 'lab.db');
}

/** The command and the desktop share one database unless told otherwise. */
export function databasePath(chosen?: string): string {
  return resolve(chosen || process.env.GCLAB_DB || usualDatabasePath());
}
