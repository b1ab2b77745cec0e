import type { NamedBytes, Reply } from '../../preload/api';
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

/** A file that cannot be read gets its own notice, and the others still open. */
export async function filesFrom(source: () => Promise<Reply<ChosenFile>[]>): Promise<ChosenFile[]> {
  const replies = (await attempt(source)) ?? [];
  for (const reply of replies) if ('failure' in reply) notify('error', reply.failure.message);
  return replies.flatMap((reply) => ('result' in reply ? [reply.result] : []));
}

export async function chooseFile(take: (file: ChosenFile) => Promise<void>): Promise<void> {
  for (const file of await filesFrom(() => bridge.chooseFiles(false))) await take(file);
}
