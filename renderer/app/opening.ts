import { decodeText } from '../../engine/base/text';
import { sniff, startOfFile } from '../../engine/evidence/sniff';
import type { NamedBytes } from '../../preload/api';
import { call } from '../carrier/client';
import { openStored } from '../history/open-stored';
import { openWorkload } from '../lab/actions';
import { attachProfile } from '../lab/fitting';
import { openScenario } from '../microscope/state';
import { goTo, notify, runJob } from '../shell/shell';

async function importFile(file: NamedBytes): Promise<void> {
  const imported = await runJob(`Reading ${file.name}`, (job) => call('importFile', file, job));
  if (!imported) return;
  const { warnings, chosenId, notice } = imported;
  for (const warning of warnings) notify('warning', warning);
  if (notice) notify('warning', `${notice}. All are in History.`);
  await openStored(chosenId);
}

/** Takes whatever the user opened, dropped or pasted. */
export async function openFile(file: NamedBytes): Promise<void> {
  const kind = sniff(file.name, startOfFile(file.bytes));
  if (kind === 'profile') return attachProfile(file);
  if (kind !== 'workload' && kind !== 'scenario') return importFile(file);
  const { text, warning } = decodeText(file.bytes);
  if (warning) notify('warning', `${file.name}: ${warning}`);
  if (kind === 'workload') openWorkload(file.name, text);
  else openScenario(file.name, text);
  goTo(kind === 'workload' ? 'lab' : 'microscope');
}
