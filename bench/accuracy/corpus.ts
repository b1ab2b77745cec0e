import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Bytes, MiB } from '../../engine/base/units';
import { LogReader } from '../../engine/evidence/gctrace/log-reader';
import { parseGogc, parseGomemlimit } from '../../engine/run/go-values';
import { collectorOfRelease } from '../../engine/run/modes';
import type { Run } from '../../engine/run/run';
import type { Settings } from '../../engine/run/settings';

/** The recordings that the model was developed on, and those that were made only once it was finished. */
export const SEEN = 'bench/truth';
export const UNSEEN = 'bench/truth-unseen';

export interface Truth {
  go: string;
  gomaxprocs: number;
  runs: { gogc: string; gomemlimit: string; log: string; peakRssMiB?: number }[];
}

export interface RealRun {
  settings: Pick<Settings, 'collector' | 'gogc' | 'gomemlimit'>;
  /** A program that never collected left an empty log, which is an answer too. */
  run: Run | undefined;
  peakRssBytes: Bytes | undefined;
}

export interface RecordedProgram {
  program: string;
  go: string;
  /** At GOGC=100. */
  source: RealRun & { run: Run };
  others: RealRun[];
}

export function readCorpus(corpus: string): RecordedProgram[] {
  return readdirSync(corpus).map((program) => {
    const { go, runs } = JSON.parse(readFileSync(join(corpus, program, 'truth.json'), 'utf8')) as Truth;
    const [source, ...others] = runs.map(({ gogc, gomemlimit, log, peakRssMiB }): RealRun => {
      const reader = new LogReader();
      reader.push(readFileSync(join(corpus, program, log)));
      return {
        settings: {
          collector: collectorOfRelease(go) ?? 'go1.26',
          gogc: parseGogc(gogc),
          gomemlimit: parseGomemlimit(gomemlimit),
        },
        run: reader.finishEvenIfEmpty(program).runs.at(0),
        peakRssBytes: peakRssMiB && peakRssMiB * MiB,
      };
    });
    if (!source.run) throw new Error(`${program}: its first log has no cycles`);
    return { program, go, source: { ...source, run: source.run }, others };
  });
}
