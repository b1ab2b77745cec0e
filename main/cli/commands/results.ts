import { extname } from 'node:path';
import { InputError } from '../../../engine/base/errors';
import { gctraceLine, gctraceText, printedCycles } from '../../../engine/evidence/gctrace/print';
import {
  checkComparable,
  compare,
  type Compared,
  comparisonTable,
  MAX_COMPARED,
  regressions,
} from '../../../engine/present/compare';
import { isMeasured } from '../../../engine/run/run';
import { explainCycle } from '../../../engine/present/explain';
import { predictionNotes } from '../../../engine/present/run-text';
import type { CollectorId } from '../../../engine/run/modes';
import { unpacked } from '../../../engine/run/pack';
import { DEFAULT_SEED } from '../../../engine/simulate/choices';
import { REPORT_FORMATS, type ReportFormat } from '../../../preload/choices';
import { saveFile } from '../../system/files';
import { describe, paragraphs } from '../describe';
import { type LogOptions, logOptions, parseId } from '../options';
import { EXIT, type Session } from '../session';
import { anySubject, BY_ID, namedRun } from '../sources';
import { progressBar, tableText, warn } from '../terminal';
import type { EngineOptions } from './running';

export async function show(
  session: Session,
  id: string,
  options: { cycle?: number; gctrace?: boolean; workload?: boolean },
): Promise<void> {
  const item = unpacked(await session.lab.open({ id: parseId(id) }));
  if (options.workload) {
    const workload = item.kind === 'sweep' ? item.subject.workload : item.workload;
    if (workload === null)
      throw new InputError(
        `run ${id} has no workload; fit one with \`gclab predict ${id} --save-workload FILE\``,
      );
    return session.answer({ workload }, () => workload.replaceAll('\r\n', '\n').trimEnd());
  }
  if (options.cycle === undefined && !options.gctrace) return session.answer(item, () => describe(item));
  if (item.kind === 'sweep') throw new InputError(`${id} is a sweep, which has points and no cycles`);
  if (options.cycle === undefined)
    return session.answer(printedCycles(item).map(gctraceLine), () =>
      gctraceText(printedCycles(item)).trimEnd(),
    );
  const index = item.cycles.findIndex(({ n }) => n === options.cycle);
  if (index < 0)
    throw new InputError(
      `--cycle: run ${id} has no cycle ${options.cycle}; it has ${item.cycles.length}, from ${item.cycles.at(0)?.n ?? 'none'}`,
    );
  const explanation = explainCycle(item, index);
  session.answer({ cycle: item.cycles[index], explanation }, () =>
    paragraphs(...explanation.map(({ heading, text }) => `${heading}\n  ${text}`)),
  );
}

interface CompareOptions extends EngineOptions, LogOptions {
  collector?: CollectorId[];
  baseline?: string;
  maxRegression?: number;
}

async function runsToCompare(
  session: Session,
  sources: string[],
  options: CompareOptions,
): Promise<Compared[]> {
  const runs: Compared[] = [];
  if (!options.collector) {
    const logFlag = logOptions().find((each) => each.attributeName() in options);
    if (logFlag) throw new InputError(`${logFlag.long} is for predicting one log under --collector A,B`);
    checkComparable(sources.length);
    for (const source of sources) runs.push(await namedRun(session, source, undefined, BY_ID));
    return runs;
  }
  if (sources.length > 1)
    throw new InputError('--collector compares one workload under several collectors; name only one');
  // "all" is one more than a comparison holds, and the one to leave out is the one that is no real collector.
  const collectors =
    options.collector.length > MAX_COMPARED
      ? options.collector.filter((id) => id !== 'no-barrier')
      : options.collector;
  checkComparable(collectors.length);
  const { engine = 'auto', seed = DEFAULT_SEED, name } = options;
  const subject = await anySubject(session, sources[0], {}, options);
  const compared = await session.lab.compareModes(
    { subject, collectors, engine, seed, name },
    { onProgress: progressBar('Simulating') },
  );
  warn(...new Set([compared.note ?? [], ...compared.runs.map(predictionNotes)].flat()));
  return compared.runs;
}

export async function compareRuns(
  session: Session,
  sources: string[],
  options: CompareOptions,
): Promise<number> {
  const runs = (await runsToCompare(session, sources, options)).map(
    ({ id, kind, name, settings, summary }) => ({ id, kind, name, settings, summary }),
  );
  const names: string[] = options.collector ? runs.map(({ settings }) => settings.collector ?? '') : sources;
  const baseline = options.baseline === undefined ? 0 : names.indexOf(options.baseline);
  if (baseline < 0) throw new InputError(`--baseline: it must be one of ${names.join(', ')}`);
  const comparison = compare(runs, baseline);
  const { maxRegression } = options;
  const failed = runs.flatMap(({ id, summary }, index) =>
    maxRegression === undefined
      ? []
      : regressions(runs[baseline].summary, summary, maxRegression, !runs.some(isMeasured)).map((each) => ({
          id,
          run: comparison.labels[index],
          ...each,
        })),
  );
  const gate =
    failed.map(({ run, message }) => `Regression in ${run}: ${message}`).join('\n') ||
    (maxRegression !== undefined && 'No regression.');
  session.answer({ runs, ...comparison, regressions: failed }, () =>
    paragraphs(tableText(comparisonTable(runs, comparison)), comparison.trades.join('\n'), gate),
  );
  return failed.length > 0 ? EXIT.no : EXIT.done;
}

export async function report(
  session: Session,
  ids: string[],
  { format: chosen, out = '-', profile: path }: { format?: ReportFormat; out?: string; profile?: string },
): Promise<void> {
  const extension = extname(out).slice(1).toLowerCase();
  if (extension === 'pdf' && !chosen)
    throw new InputError('--out: PDF is exported from the desktop app; or write HTML, and print that');
  const format =
    chosen ??
    REPORT_FORMATS.find((known) => known === extension) ??
    (session.json && out === '-' ? 'json' : 'html');
  if (out === '-' && session.json && format !== 'json')
    throw new InputError('with --json, stdout is taken; name a file with --out');
  if (path && (ids.length > 1 || (format !== 'html' && format !== 'md')))
    throw new InputError('--profile goes into the HTML or Markdown report on one run');
  const { profile, warnings = [] } = path ? await session.lab.readProfile({ path }) : {};
  warn(...warnings);
  const { bytes } = await session.lab.report({ ids: ids.map(parseId), format, profile });
  if (out === '-') return void process.stdout.write(bytes);
  await saveFile(out, bytes);
  session.answer({ out, format, bytes: bytes.length }, () => `Wrote ${out}.`);
}
