import type { NamedBytes } from '../../preload/api';
import type { ReportFormat } from '../../preload/choices';
import { bridge, call, unwrap } from '../carrier/client';
import { attempt, notify, runJob } from './shell';

export type ExportFormat = ReportFormat | 'pdf';

export async function save(file: NamedBytes, how = bridge.saveFile): Promise<void> {
  const name = await attempt(async () => unwrap(await how(file)));
  if (name) notify('done', `Saved ${name}.`);
}

export async function exportReport(ids: number[], format: ExportFormat, baseline?: number): Promise<void> {
  const report = await runJob('Writing the report', (job) =>
    call('report', { ids, format: format === 'pdf' ? 'html' : format, baseline }, job),
  );
  if (report) await save(report, (format === 'pdf' && bridge.savePdf) || bridge.saveFile);
}

export async function chooseFile(take: (file: NamedBytes) => Promise<void>): Promise<void> {
  const file = await attempt(async () => unwrap(await bridge.openFile()));
  if (file) await take(file);
}
