import { plural } from '../../engine/format';
import { unpackRun } from '../../engine/run/pack';
import { sniffBytes } from '../../engine/sniff';
import { decodeText } from '../../engine/text';
import type { NamedBytes } from '../../preload/api';
import { bridge, call, unwrap } from '../carrier/client';
import { attachProfile, openRun, openWorkload } from '../lab/actions';
import { openScenario } from '../microscope/state';
import { openSweep } from '../tune/state';
import { attempt, goTo, notify, runJob } from './shell';

const SNIFF_BYTES = 64 * 1024;

/** Shows a stored run or sweep on its own screen. */
export async function openStored(id: number): Promise<void> {
  const stored = await attempt(() => call('open', { id }));
  if (stored?.kind === 'sweep') openSweep(stored);
  else if (stored) openRun(unpackRun(stored));
}

async function importFile(file: NamedBytes): Promise<void> {
  const imported = await runJob(`Reading ${file.name}`, (job) => call('importFile', file, job));
  if (!imported) return;
  const { entries, warnings } = imported;
  for (const warning of warnings) notify('warning', warning);
  const [busiest] = entries.toSorted(
    (a, b) => (b.summary?.allocatedBytes ?? 0) - (a.summary?.allocatedBytes ?? 0),
  );
  if (entries.length > 1)
    notify(
      'warning',
      `${file.name} holds ${plural(entries.length, 'run')}. This one allocated most; all are in History.`,
    );
  await openStored(busiest.id);
}

/** Takes whatever the user opened, dropped or pasted. */
export async function openFile(file: NamedBytes): Promise<void> {
  const kind = sniffBytes(file.name, file.bytes.subarray(0, SNIFF_BYTES));
  if (kind === 'profile') return attachProfile(file);
  if (kind !== 'workload' && kind !== 'scenario') return importFile(file);
  const { text, warning } = decodeText(file.bytes);
  if (warning) notify('warning', `${file.name}: ${warning}`);
  if (kind === 'workload') openWorkload(file.name, text);
  else openScenario(file.name, text);
  goTo(kind === 'workload' ? 'lab' : 'microscope');
}

export async function chooseFile(take: (file: NamedBytes) => Promise<void> = openFile): Promise<void> {
  const file = await attempt(async () => unwrap(await bridge.openFile()));
  if (file) await take(file);
}
