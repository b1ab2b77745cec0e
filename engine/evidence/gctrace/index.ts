import type { Reader } from '../reader';
import { FORMAT_RELEASES } from './formats';
import { LogReader } from './log-reader';
import { observeLog } from './observe';
import { COLLECTORS_BY_FORMAT, formatOf } from './recorded';
import { logWarnings } from './warnings';

export const gctraceReader: Reader = {
  noun: 'a gctrace log',
  recognises: (start) => /\bgc ?#?\d+(?: @\d|\(\d+\):)/.test(start),
  open(name) {
    const reader = new LogReader();
    return {
      push: (chunk) => reader.push(chunk),
      finish() {
        const log = reader.finish(name);
        return { runs: log.runs, damagedLines: log.damagedLines, warnings: logWarnings(log) };
      },
    };
  },
  made: (run) => run.log !== null,
  releases: (run) => FORMAT_RELEASES[formatOf(run)],
  collectors: (run) => COLLECTORS_BY_FORMAT[formatOf(run)],
  observe: observeLog,
};
