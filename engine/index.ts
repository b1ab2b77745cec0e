// The library: what `import … from 'gclab'` gives.
export { compare, type Comparison } from './analysis/compare';
export { explainCycle } from './analysis/explain';
export { mmuCurve } from './analysis/mmu';
export { COLLECTOR_IDS, type CollectorId } from './collector/modes';
export { InputError } from './errors';
export { gctraceText } from './gctrace/print';
export { LogReader, type ParsedLog, parseGctrace } from './gctrace/reader';
export { type Fit, type FitOptions, fitWorkload } from './predict/fit';
export { predict } from './predict/from-log';
export type { Cycle, Finding, Run, Summary } from './run/run';
export type { Settings } from './settings';
export { simulate, type SimulateOptions } from './simulate/simulate';
export { presets } from './workload/presets';
