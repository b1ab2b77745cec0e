import type { NamedBytes } from '../../preload/api';
import type { ChosenFile } from '../../preload/bridge';
import type { ReportFormat } from '../../preload/choices';
import { bridge, call, unwrap } from '../carrier/client';
import { attempt, notify, runJob } from './shell';

export type ExportFormat = ReportFormat | 'pdf';

export async function save(file: NamedBytes, how = bridge.saveFile): Promise<void> {
  const name = await attempt(async () => unwrap(await how(file)));
  if (name) notify('done', `Saved ${name}.`);
}

export async function exportReport(
  ids: number[],
  format: ExportFormat,
  baseline?: number,
  profile?: NamedBytes,
): Promise<void> {
  const report = await runJob('Writing the report', async (job) => {
    const read = profile && (await call('readProfile', profile, job));
    return call(
      'report',
      { ids, format: format === 'pdf' ? 'html' : format, baseline, profile: read?.profile },
      job,
    );
  });
  if (report) await saveReport(report, format);
}

export function saveReport(report: NamedBytes, format: ExportFormat): Promise<void> {
  return save(report, (format === 'pdf' && bridge.savePdf) || bridge.saveFile);
}

export async function chooseFile(take: (file: ChosenFile) => Promise<void>): Promise<void> {
  const file = await attempt(async () => unwrap(await bridge.openFile()));
  if (file) await take(file);
}
