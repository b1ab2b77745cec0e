import { SNIPPET_LABELS } from '../../../engine/advise/snippets';
import { InputError } from '../../../engine/base/errors';
import { recordOf } from '../../../engine/base/records';
import { adviceTable } from '../../../engine/present/sweep-text';
import { type Axes, AXIS_KEYS } from '../../../engine/run/axes';
import { MODES } from '../../../engine/run/modes';
import type { Settings } from '../../../engine/run/settings';
import { describe, paragraphs } from '../describe';
import { chosenSettings, type LogOptions } from '../options';
import { EXIT, type Session } from '../session';
import { interruption } from '../signals';
import { anySubject } from '../sources';
import { progressBar, tableText, warn } from '../terminal';

type SweepOptions = Axes &
  Omit<Partial<Settings>, keyof Axes> &
  LogOptions & { name?: string; maxMemory?: number };

export async function sweep(session: Session, source: string, options: SweepOptions): Promise<number> {
  const axes = recordOf(AXIS_KEYS, (key) => options[key]) as Axes;
  const rest = { ...options, ...recordOf(AXIS_KEYS, () => undefined) };
  const { collector } = axes;
  if (Object.values(axes).every((axis) => !axis))
    throw new InputError('name what to sweep, such as --gogc 50,100,200,400');
  // One collector is no axis: it says which collector the program has.
  const own = collector?.length === 1 && MODES[collector[0]].limitHeadroom ? { collector: collector[0] } : {};
  const subject = await anySubject(session, source, { ...own, ...chosenSettings(rest) }, rest);
  warn(...(subject.basis?.caveats ?? []));
  const result = await session.lab.sweep(
    { subject, axes, name: rest.name, maxMemoryBytes: rest.maxMemory },
    { signal: interruption(), onProgress: progressBar('Sweeping') },
  );
  session.answer(result, () => describe(result));
  return result.points.length < result.total ? EXIT.interrupted : EXIT.done;
}

interface TuneOptions extends Partial<Settings>, LogOptions {
  maxMemory?: number;
  maxGcCpu?: number;
  maxPause?: number;
  stress?: number;
  reserve?: number;
}

export async function tune(session: Session, source: string, options: TuneOptions): Promise<number> {
  const { maxMemory, maxGcCpu, maxPause, stress, reserve } = options;
  const budget = {
    maxMemoryBytes: maxMemory,
    maxGcCpuShare: maxGcCpu,
    maxPauseSeconds: maxPause,
    stress,
    reserveBytes: reserve,
  };
  const subject = await anySubject(session, source, chosenSettings(options), options);
  const advice = await session.lab.tune({ subject, budget });
  const { snippets, reasons } = advice;
  const pastes = Object.entries(SNIPPET_LABELS).map(
    ([key, label]) => snippets && `# ${label}\n${snippets[key as keyof typeof SNIPPET_LABELS]}`,
  );
  session.answer(advice, () =>
    paragraphs(
      snippets ? snippets.shell.replace('export', 'Use') : 'Nothing fits.',
      reasons.join('\n'),
      tableText(adviceTable(advice)),
      ...pastes,
    ),
  );
  return advice.settings ? EXIT.done : EXIT.no;
}
