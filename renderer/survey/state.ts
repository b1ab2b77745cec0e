import { create } from 'zustand';
import { parseContainerSize } from '../../engine/advise/budget';
import { messageOf } from '../../engine/base/errors';
import { plural } from '../../engine/base/format';
import { type PackedRun, unpackRun } from '../../engine/run/pack';
import { type FittedRow, type FittedSurvey, withoutSubjects } from '../../engine/run/survey';
import type { Params } from '../../preload/api';
import { SURVEY_FORMATS } from '../../preload/choices';
import { parseLabelNames, parseRange } from '../../preload/remote-options';
import { call, wasCancelled } from '../carrier/client';
import { openRun, previewAfresh } from '../lab/actions';
import { type ExportFormat, saveReport } from '../shell/files';
import { keepableAddress } from '../shell/preferences';
import { goTo, type JobHandle, notify, runJob } from '../shell/shell';
import { containerOf, recommendFor, useTune } from '../tune/state';

export const FIELD_PARSERS = {
  url: (text: string): string => text.trim(),
  selector: (text: string): string => text.trim(),
  range: parseRange,
  by: parseLabelNames,
  container: parseContainerSize,
};

interface SurveyState {
  texts: Record<keyof typeof FIELD_PARSERS, string>;
  /** The last address that answered, without its credentials. One that is half typed might end in a password. */
  answered: string;
  /** These may hold secrets, and are never saved. */
  headers: string[];
  /** With what was asked, since the form may have changed by the time that a row is read in full. */
  shown: { survey: FittedSurvey; asked: Params<'query'> } | null;
  fault: string | null;
  /** Rows, by their selectors. */
  unfolded: string[];
}

const USUAL_ADDRESS = 'localhost:9090';
export const SURVEYING = 'Surveying';
export const READING = 'Reading the service';

export const useSurvey = create<SurveyState>(() => ({
  texts: { url: USUAL_ADDRESS, selector: '', range: '24h', by: '', container: '' },
  answered: USUAL_ADDRESS,
  headers: [],
  shown: null,
  fault: null,
  unfolded: [],
}));

/** The lab's messages name the command line's flags. */
function inAppWords(message: string): string {
  return message
    .replace(/set GCLAB_PROMETHEUS_TOKEN.*/, 'give an Authorization header, under More')
    .replace(/^--selector: /, 'The selector ')
    .replace(/'(\{job="api"\})', with the quotes,/, '$1,')
    .replace('allow longer with --timeout', 'ask for a shorter range')
    .replace('use `gclab watch`', 'choose “Attach…”');
}

/** A failure stays on the screen, beside the form that can mend it. */
async function asking<Result>(
  label: string,
  url: string,
  work: (job: JobHandle) => Promise<Result>,
): Promise<Result | undefined> {
  useSurvey.setState({ fault: null });
  const result = await runJob(label, (job) =>
    work(job).catch((error: unknown) => {
      if (wasCancelled(error)) throw error;
      useSurvey.setState({ fault: inAppWords(messageOf(error)) });
      return undefined;
    }),
  );
  if (result) useSurvey.setState({ answered: keepableAddress(url) });
  return result;
}

export async function surveyNow(params: Params<'survey'>): Promise<void> {
  const { url, selector, lastSeconds, headers } = params;
  const survey = await asking(SURVEYING, url, (job) => call('survey', params, job));
  if (survey)
    useSurvey.setState({ shown: { survey, asked: { url, selector, lastSeconds, headers } }, unfolded: [] });
}

export async function openInTune({ subject, notes }: FittedRow): Promise<void> {
  if (!subject) return;
  previewAfresh(subject);
  // A budget that was typed for another program would give other advice than the row's.
  useTune.setState({ budget: useTune.getInitialState().budget });
  goTo('tune');
  if (containerOf(subject) !== undefined) await recommendFor({});
  else notify('warning', notes[0]);
}

/** Reads every sample of one service, stores a run for each process, and opens the largest with the others beside it. */
export async function openInLab(params: Params<'query'>): Promise<void> {
  const result = await asking(READING, params.url, (job) => call('query', params, job));
  if (!result) return;
  const live = ({ metrics }: PackedRun): number => metrics?.liveRange?.[1] ?? 0;
  const [run, ...peers] = result.runs.toSorted((a, b) => live(b) - live(a));
  for (const warning of result.warnings) notify('warning', warning);
  notify('done', `Stored ${plural(result.runs.length, 'run')}, one for each process.`);
  openRun(
    unpackRun(run),
    peers.flatMap(({ id }) => id ?? []),
  );
}

export async function exportSurvey(survey: FittedSurvey, wanted: ExportFormat): Promise<void> {
  const format = SURVEY_FORMATS.find((each) => each === wanted) ?? 'html';
  const report = await runJob('Writing the report', (job) =>
    call('surveyReport', { survey: withoutSubjects(survey), format }, job),
  );
  if (report) await saveReport(report, wanted);
}
