// The library: what `import … from 'gclab'` gives.
export { InputError } from '../base/errors';
export { LogReader, type ParsedLog, parseGctrace } from '../evidence/gctrace/log-reader';
export { gctraceText } from '../evidence/gctrace/print';
export type { Fit } from '../predict/fit';
export { type FitOptions, fitWorkload, predict } from '../predict/from-run';
export { compare, type Comparison } from '../present/compare';
export { explainCycle } from '../present/explain';
export type { Cycle } from '../run/cycle';
export type { Summary } from '../run/figures';
export { mmuCurve } from '../run/mmu';
export { COLLECTOR_IDS, type CollectorId } from '../run/modes';
export type { Finding, Run } from '../run/run';
export type { Settings } from '../run/settings';
export { simulate, type SimulateOptions } from '../simulate/simulate';
export { presets } from '../workload/presets';
