import { create } from 'zustand';
import type { Range } from '../../engine/base/units';
import type { RecordedChoice } from '../../engine/evidence/observation';
import type { Run } from '../../engine/run/run';
import type { Subject } from '../../engine/run/subject';
import { DEFAULT_SEED, type EngineChoice } from '../../engine/simulate/choices';
import { PRESET_TEXTS } from '../../engine/workload/presets';
import type { NamedBytes } from '../../preload/api';

/** A measured run that the sliders predict from. */
export interface LogSource {
  run: Run;
  recorded: RecordedChoice;
  profile?: NamedBytes;
  scales: [site: string, factor: number][];
  siteNames: string[];
}

export type DetailTab = 'findings' | 'cycles' | 'pauses' | 'sites' | 'classes' | 'output';

export interface LabState {
  /** What the controls describe. Null while a log is being fitted, or if it cannot be. */
  subject: Subject | null;
  /** The workload that was last edited. It stays on offer, so that opening another does not lose it. */
  draft: Subject | null;
  log: LogSource | null;
  /** On screen: a preview, which has no id, or a stored or live run. */
  run: Run | null;
  /** Drawn behind it. */
  backdrop: Run | null;
  /** Why the controls' state is not the one on screen. */
  fault: string | null;
  engine: EngineChoice;
  seed: number;
  zoom: Range | null;
  /** Indexes into the run's cycles. */
  selection: [first: number, last: number] | null;
  tab: DetailTab;
  /** What a program being recorded has printed. */
  output: string | null;
}

export const FIRST_PRESET = 'api-server';

export function presetSubject(name: string): Subject {
  return { name, workload: PRESET_TEXTS.get(name) ?? '', basis: null, settings: {} };
}

export const useLab = create<LabState>(() => ({
  subject: null,
  draft: null,
  log: null,
  run: null,
  backdrop: null,
  fault: null,
  engine: 'auto',
  seed: DEFAULT_SEED,
  zoom: null,
  selection: null,
  tab: 'findings',
  output: null,
}));
