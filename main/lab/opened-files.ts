// Files that the user has chosen, on their way to the window, which never learns a path.
import { basename } from 'node:path';
import { LIMITS } from '../../engine/base/limits';
import { decodeText, startOfFile } from '../../engine/base/text';
import { sniff } from '../../engine/evidence/sniff';
import { workloadFilesOf } from '../../engine/experiment/file';
import type { NamedBytes, Reply } from '../../preload/api';
import type { ChosenFile } from '../../preload/bridge';
import { readSmallFile, readWorkloadBeside } from '../system/files';
import { replyOf } from './failure';

/** The workloads that an experiment names, as far as they are there. Its reader says which are not. */
function workloadsBeside(path: string, bytes: Uint8Array): NamedBytes[] {
  return workloadFilesOf(decodeText(bytes).text).flatMap((name) => {
    try {
      return { name, bytes: readWorkloadBeside(path, name) };
    } catch {
      return [];
    }
  });
}

async function readChosen(path: string): Promise<ChosenFile> {
  const bytes = await readSmallFile(path, LIMITS.requestBytes, 'the app (`gclab import` streams any size)');
  const isExperiment = sniff(path, startOfFile(bytes)) === 'experiment';
  return { name: basename(path), bytes, ...(isExperiment && { beside: workloadsBeside(path, bytes) }) };
}

/** One that cannot be read fails alone. */
export function readOpened(paths: string[]): Promise<Reply<ChosenFile>[]> {
  return Promise.all(paths.map((path) => replyOf(() => readChosen(path))));
}
