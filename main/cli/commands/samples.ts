import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { listed } from '../../../engine/base/format';
import { makeFolder, saveFile } from '../../system/files';
import { PACKAGE_ROOT } from '../../system/paths';
import type { Session } from '../session';
import { warn } from '../terminal';

const SAMPLES = join(PACKAGE_ROOT, 'examples/samples');

export async function copySamples(session: Session, folder = 'gclab-samples'): Promise<void> {
  await makeFolder(folder);
  const files = (await readdir(SAMPLES)).sort();
  const kept = files.filter((name) => existsSync(join(folder, name)));
  for (const name of files)
    if (!kept.includes(name)) await saveFile(join(folder, name), await readFile(join(SAMPLES, name)));
  if (kept.length > 0) warn(`left as found in ${folder}: ${listed(kept)}`);
  session.answer({ folder, files }, () => `${folder} has ${listed(files)}.`);
}
