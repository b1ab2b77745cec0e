// Watches each server as a user would, deploys the advice, and holds the outlook against what then happens.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { recommend } from '../../../engine/advise/recommend';
import { formatBytes, formatShare } from '../../../engine/base/format';
import { keysOf } from '../../../engine/base/records';
import { type Bytes, MiB, type Seconds } from '../../../engine/base/units';
import { fittedSubject, fitWorkload } from '../../../engine/predict/from-run';
import { formatGomemlimit } from '../../../engine/run/go-values';
import type { Outlook } from '../../../engine/run/outlook';
import { watchProgram } from '../../../main/lab/watching';
import { onThisThread } from '../../../main/lab/workers';
import { printTable } from '../../table';
import { CONTAINERS, HARMFUL_CPU } from '../advice';
import { spread } from '../errors';
import { type RealServer, SERVERS } from './catalogue';
import { serve, type Served } from './running';

/** Each watched run and each gctrace log is left here, to be looked at. */
const KEPT = 'dist/servers';
const LEAST_ANSWERED = 0.98;

interface Trial {
  cells: string[];
  isToday: boolean;
  /** Of RSS and of GC CPU. */
  errors: number[];
  inRange: boolean[];
  fault: string | false;
}

function trialOf(
  names: string[],
  { usual, peak }: Outlook,
  real: Served<unknown>,
): Omit<Trial, 'isToday' | 'fault'> {
  const pairs = [
    [peak.peakRssBytes, peak.range.peakRssBytes, real.peakRssBytes],
    [usual.gcCpuShare, usual.range.gcCpuShare, real.gcCpuShare],
  ] as const;
  return {
    cells: [
      ...names,
      [peak.peakRssBytes ?? NaN, real.peakRssBytes].map((bytes) => Math.round(bytes / MiB)).join(' / '),
      [usual.cyclesPerMinute ?? NaN, real.cyclesPerMinute].map(Math.round).join(' / '),
      [usual.gcCpuShare, real.gcCpuShare].map(formatShare).join(' / '),
      real.cores.toFixed(2),
    ],
    errors: pairs.map(([figure, , truth]) => Math.abs((figure ?? Infinity) / truth - 1)),
    inRange: pairs.map(([, range, truth]) => range !== null && truth >= range[0] && truth <= range[1]),
  };
}

function harmOf(before: Served<unknown>, after: Served<unknown>, container: Bytes): string | false {
  if (after.peakRssBytes > container) return 'HARMED: passed its container';
  if (after.thrashed) return 'HARMED: thrashed';
  if (after.answered < before.answered * LEAST_ANSWERED) return 'HARMED: fell behind its load';
  return after.cores > before.cores * HARMFUL_CPU && 'HARMED: too much CPU';
}

async function trialsOf(server: RealServer): Promise<Trial[]> {
  const { program } = server;
  const before = await serve(server, {}, (url) => watchProgram(onThisThread, { url }, {}));
  if (before.answered < LEAST_ANSWERED)
    throw new Error(`${program} answered only ${formatShare(before.answered)} of its load`);
  const [run] = before.seen.runs;
  writeFileSync(join(KEPT, `${program}.json`), JSON.stringify(run));
  writeFileSync(join(KEPT, `${program}.log`), before.log);
  const subject = fittedSubject(run, fitWorkload(run));
  const length: Seconds = run.summary.wallSeconds ?? 0;
  const trials: Trial[] = [];
  for (const kind of keysOf(CONTAINERS)) {
    const container = Math.round(before.peakRssBytes * CONTAINERS[kind]);
    const { verdict, settings, today, advised } = recommend(subject, { maxMemoryBytes: container });
    if (trials.length === 0 && today.outlook)
      trials.push({
        ...trialOf([program, 'as watched', '', ''], today.outlook, before),
        isToday: true,
        fault: false,
      });
    const names = [program, `${formatBytes(container)}, ${kind}`, verdict];
    if (!settings || !advised?.outlook) {
      trials.push({
        cells: [...names, '', '', '', '', ''],
        isToday: false,
        errors: [NaN, NaN],
        inRange: [],
        fault: 'REFUSED',
      });
      continue;
    }
    const variables = { GOGC: String(settings.gogc), GOMEMLIMIT: formatGomemlimit(settings.gomemlimit) };
    const after = await serve(server, variables, () => sleep(length * 1000));
    writeFileSync(join(KEPT, `${program}-${kind}.log`), after.log);
    trials.push({
      ...trialOf([...names, Object.values(variables).join(', ')], advised.outlook, after),
      isToday: false,
      fault: harmOf(before, after, container),
    });
  }
  return trials;
}

export async function proveOnServers(set: keyof typeof SERVERS): Promise<void> {
  mkdirSync(KEPT, { recursive: true });
  const trials: Trial[] = [];
  for (const server of SERVERS[set]) trials.push(...(await trialsOf(server)));
  printTable(
    ['server', 'container', 'verdict', 'GOGC, limit', 'RSS', 'cycles a minute', 'GC CPU', 'cores', 'fault'],
    trials.map(({ cells, fault }) => [...cells, fault || '']),
  );
  const totals = (label: string, some: Trial[]): string[] => [
    label,
    ...spread(some.map(({ errors }) => errors)),
    ...[0, 1].map((figure) => `${some.filter(({ inRange }) => inRange[figure]).length} of ${some.length}`),
  ];
  const advised = trials.filter(({ isToday }) => !isToday);
  printTable(
    [set, 'RSS', 'GC CPU', 'RSS in its range', 'GC CPU in its range'],
    [
      totals(
        'as watched',
        trials.filter(({ isToday }) => isToday),
      ),
      totals('with the advice', advised),
    ],
  );
  const faults = advised.filter(({ fault }) => fault).length;
  console.log(`${faults} of ${advised.length} containers were harmed or refused.`);
  if (faults > 0) process.exitCode = 1;
}
