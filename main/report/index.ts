import type { Advice } from '../../engine/advise/recommend';
import { InputError } from '../../engine/base/errors';
import { fileNameFor } from '../../engine/base/format';
import { ProfileView } from '../../engine/present/profile/view';
import { type Stored, unpacked } from '../../engine/run/pack';
import type { Run } from '../../engine/run/run';
import type { StackProfile } from '../../engine/run/stacks';
import type { Subject } from '../../engine/run/subject';
import type { Sweep } from '../../engine/run/sweep';
import { version } from '../../package.json';
import type { NamedBytes, Params } from '../../preload/api';
import type { ReportFormat } from '../../preload/choices';
import { adviceDocument } from './advice-document';
import { comparisonDocument } from './comparison-document';
import { cyclesCsv, pointsCsv } from './csv';
import type { ReportDocument } from './document';
import { htmlReport } from './html';
import { exportJson } from './json';
import { markdownReport } from './markdown';
import { profileDocument, viewBeside } from './profile-document';
import { runDocument } from './run-document';
import { sweepDocument } from './sweep-document';

export interface ReportRequest {
  items: Stored[];
  format: ReportFormat;
  baseline?: number;
  /** For the report on one run, in place of any that the run has. */
  profile?: StackProfile;
}

function documentText(whole: ReportDocument, format: ReportFormat): string {
  const document = { ...whole, sections: whole.sections.filter(({ blocks }) => blocks.length > 0) };
  return (format === 'html' ? htmlReport : markdownReport)(document, `Made by GC Lab ${version}.`);
}

function reportText(items: (Run | Sweep)[], { format, baseline = 0, profile }: ReportRequest): string {
  if (format === 'json') return exportJson(items);
  const runs = items.filter((item) => item.kind !== 'sweep');
  const sweep = items.find((item) => item.kind === 'sweep');
  if (sweep && items.length > 1)
    throw new InputError(`${sweep.id} is a sweep, which has a report of its own; name it alone`);
  if (format === 'csv') return sweep ? pointsCsv(sweep) : cyclesCsv(runs);
  if (baseline >= items.length) throw new InputError('the baseline must be one of the runs');
  const whole = sweep
    ? sweepDocument(sweep)
    : runs.length > 1
      ? comparisonDocument(runs, baseline)
      : runDocument(runs[0], viewBeside(runs[0], profile ?? runs[0].pprof));
  return documentText(whole, format);
}

/** A report on one run, on several side by side, or on a sweep. */
export function renderReport(request: ReportRequest): NamedBytes {
  const { items, format } = request;
  const text = reportText(items.map(unpacked), request);
  return {
    name: fileNameFor(items.length > 1 ? 'comparison' : items[0].name, format),
    bytes: new TextEncoder().encode(text),
  };
}

export function renderProfileReport({ profile, base, model, format }: Params<'profileReport'>): NamedBytes {
  const text = documentText(profileDocument(new ProfileView(profile, base, model)), format);
  return { name: fileNameFor(profile.name, format), bytes: new TextEncoder().encode(text) };
}

export interface AdviceReportRequest extends Pick<Params<'adviceReport'>, 'format'> {
  subject: Subject;
  advice: Advice;
}

export function renderAdviceReport({ subject, advice, format }: AdviceReportRequest): NamedBytes {
  const text = documentText(adviceDocument(subject, advice), format);
  return { name: fileNameFor(`advice for ${subject.name}`, format), bytes: new TextEncoder().encode(text) };
}
