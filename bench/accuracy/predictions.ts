import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { maxOf, sumOf } from '../../engine/base/maths';
import type { Bytes } from '../../engine/base/units';
import { LogReader } from '../../engine/evidence/gctrace/log-reader';
import { predict } from '../../engine/predict/from-run';
import { gcCpuSeconds } from '../../engine/run/cycle';
import { parseGogc, parseGomemlimit } from '../../engine/run/go-values';
import type { Run } from '../../engine/run/run';
import { printTable } from '../table';
import { errorsOf, JUDGED, type Judged, JUDGED_LABELS, spread } from './errors';

const CORPUS = 'bench/truth';

interface Truth {
  go: string;
  gomaxprocs: number;
  runs: { gogc: string; gomemlimit: string; log: string }[];
}

export interface Score {
  program: string;
  go: string;
  errors: number[];
  inRange: boolean[];
}

/** A program that never collected left an empty log, which is an answer too. */
function readLog(path: string): Run | undefined {
  const reader = new LogReader();
  reader.push(readFileSync(path));
  return reader.finishEvenIfEmpty(path).runs.at(0);
}

/** A log says nothing of work after its last cycle, so each answer is cut to the bytes that the input covers. */
function figuresUpTo(run: Run | undefined, allocated: Bytes): Judged {
  let [position, live] = [0, 0];
  const covered = [];
  for (const cycle of run?.cycles ?? []) {
    if (position + cycle.heapEndBytes - live > allocated) break;
    position += cycle.heapEndBytes - live;
    live = cycle.liveBytes ?? 0;
    covered.push(cycle);
  }
  const peakHeapBytes = Math.max(
    live + allocated - position,
    maxOf(covered, (cycle) => cycle.heapEndBytes),
  );
  return { cycles: covered.length, peakHeapBytes, gcCpuSeconds: sumOf(covered, gcCpuSeconds) };
}

/** Predicts each program's other logs from its first, which was recorded at GOGC=100. */
export function scorePredictions(): Score[] {
  return readdirSync(CORPUS).flatMap((program) => {
    const {
      go,
      runs: [source, ...others],
    } = JSON.parse(readFileSync(join(CORPUS, program, 'truth.json'), 'utf8')) as Truth;
    const recorded = readLog(join(CORPUS, program, source.log));
    if (!recorded) throw new Error(`${program}: ${source.log} has no cycles`);
    return others.map(({ gogc, gomemlimit, log }): Score => {
      const settings = {
        collector: go.startsWith('1.19') ? 'go1.19' : 'go1.26',
        gogc: parseGogc(gogc),
        gomemlimit: parseGomemlimit(gomemlimit),
      } as const;
      const { summary, prediction } = predict(recorded, settings, { recorded: { gogc: 100 } });
      const real = figuresUpTo(readLog(join(CORPUS, program, log)), recorded.summary.allocatedBytes ?? 0);
      const inRange = JUDGED.map((key) => {
        const [low, high] = prediction?.range[key] ?? [0, 0];
        return real[key] !== null && real[key] >= low && real[key] <= high;
      });
      return { program, go, errors: errorsOf(summary, real, 1), inRange };
    });
  });
}

export function reportPredictions(): void {
  const scores = scorePredictions();
  const row = (name: string, some: Score[]): string[] => [name, ...spread(some.map(({ errors }) => errors))];
  const programs = [...new Set(scores.map(({ program }) => program))];
  printTable(
    ['program', ...JUDGED_LABELS],
    [
      ...programs.map((name) =>
        row(
          name,
          scores.filter(({ program }) => program === name),
        ),
      ),
      row(
        'all on Go 1.19 and 1.27',
        scores.filter(({ go }) => !go.startsWith('1.26')),
      ),
      row(
        'all on Go 1.26',
        scores.filter(({ go }) => go.startsWith('1.26')),
      ),
      row('all', scores),
      [
        'real figure within the range',
        ...JUDGED.map(
          (_, figure) => `${scores.filter(({ inRange }) => inRange[figure]).length} of ${scores.length}`,
        ),
      ],
    ],
  );
}
