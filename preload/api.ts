import { z } from 'zod';
import { type SavingsModel, savingsModelSchema } from '../engine/advise/savings';
import { LIMITS } from '../engine/base/limits';
import { recordedChoiceSchema } from '../engine/evidence/observation';
import type { Fit } from '../engine/predict/fit';
import { budgetSchema, type StoredAdvice } from '../engine/run/advice';
import type { Outline } from '../engine/present/outline';
import { axesSchema } from '../engine/run/axes';
import { dashboardSchema } from '../engine/run/dashboard';
import { commandSchema, designSchema, type Experiment } from '../engine/run/experiment';
import type { Summary } from '../engine/run/figures';
import { recordedLatencySchema } from '../engine/run/latency';
import type { PackedRun, Stored } from '../engine/run/pack';
import { SETTINGS } from '../engine/run/setting-table';
import { type KnownSettings, settingsSchema } from '../engine/run/settings';
import { type StackProfile, stackProfileSchema } from '../engine/run/stacks';
import { type Subject, subjectSchema } from '../engine/run/subject';
import { type FittedSurvey, surveySchema } from '../engine/run/survey';
import type { Point, Sweep } from '../engine/run/sweep';
import type { Verdict } from '../engine/scenario/checker';
import { ruleChoiceSchema } from '../engine/scenario/rules';
import { ENGINE_CHOICES, MAX_SEED } from '../engine/simulate/choices';
import { DOCUMENT_FORMATS, REPORT_FORMATS, SORT_KEYS, SURVEY_FORMATS } from './choices';
import { HEADER_NAME, HEADER_VALUE, MIN_WATCH_INTERVAL } from './remote-options';

const id = z.int().positive();
const name = z.string().trim().min(1).max(500);
const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array, 'expected bytes');
const file = z.strictObject({ name: z.string(), bytes });
const header = z.tuple([z.string().regex(HEADER_NAME), z.string().regex(HEADER_VALUE)]);
const engineChoice = { engine: z.enum(ENGINE_CHOICES), seed: z.int().min(0).max(MAX_SEED) };

/** All that the user has said of a program, besides its evidence. */
const facts = z.strictObject({
  recorded: recordedChoiceSchema,
  dashboard: dashboardSchema.optional(),
  recordedRssBytes: z.number().positive().optional(),
  fromSeconds: z.number().min(0).optional(),
  toSeconds: z.number().min(0).optional(),
  /** Runs of the same program at other settings. */
  otherIds: z.array(id).max(LIMITS.fittedRuns).optional(),
  /** The subject's settings. Their collector is the one that the prediction will be for, unless one is named. */
  settings: settingsSchema.partial().optional(),
  collector: SETTINGS.collector.schema.optional(),
  latency: recordedLatencySchema.optional(),
  profile: file.optional(),
  scales: z.array(z.tuple([z.string(), z.number().min(0).max(1000)])).optional(),
});

const tuning = z.strictObject({
  subject: subjectSchema,
  budget: budgetSchema,
  /** For its report: the words of `gclab tune` that name a fitted subject's evidence. */
  evidence: z.array(z.string()).optional(),
  /** Stored runs of the service's other processes, for which the advice must hold too. */
  peers: facts.extend({ ids: z.array(id) }).optional(),
});

const prometheus = z.strictObject({
  url: z.string().max(2000),
  /** Label matchers, with or without their braces. */
  selector: z.string().max(10_000),
  lastSeconds: z.number().positive().max(LIMITS.querySeconds),
  timeoutSeconds: z.number().positive().max(LIMITS.watchSeconds).optional(),
  headers: z.array(header),
});

/** The lab's API: each method with the check of its argument. IPC and HTTP only carry it. */
export const METHODS = {
  /** These four are on the flow engine, and never stored. */
  preview: z.strictObject({ subject: subjectSchema, seed: engineChoice.seed.optional() }),
  previewExperiment: z.strictObject({ design: designSchema }),
  previewModes: z.strictObject({ subject: subjectSchema, collectors: z.array(SETTINGS.collector.schema) }),
  previewCurve: z.strictObject({ subject: subjectSchema }),
  simulate: z.strictObject({
    subject: subjectSchema,
    ...engineChoice,
    name: name.optional(),
  }),
  compareModes: z.strictObject({
    subject: subjectSchema,
    collectors: z.array(SETTINGS.collector.schema),
    ...engineChoice,
    name: name.optional(),
  }),
  /** What running it would take. */
  planExperiment: z.strictObject({ design: designSchema }),
  experiment: z.strictObject({ design: designSchema }),
  /** Runs the user's own program, so only the desktop's carrier offers it. */
  experimentOnCommand: z.strictObject({ design: designSchema, command: commandSchema }),
  /** Snapshots of one process among `more` are joined to it. */
  importFile: file.extend({ more: z.array(file).optional() }),
  watch: z.strictObject({
    url: z.string().max(2000),
    durationSeconds: z.number().positive().max(LIMITS.watchSeconds).optional(),
    intervalSeconds: z.number().min(MIN_WATCH_INTERVAL).optional(),
    timeoutSeconds: z.number().positive().max(LIMITS.watchSeconds).optional(),
    /** Both are taken unless they are false. */
    trace: z.boolean().optional(),
    profile: z.boolean().optional(),
    headers: z.array(header).optional(),
    name: name.optional(),
  }),
  query: prometheus,
  /** It is never stored. */
  survey: prometheus.extend({
    /** The labels that tell services apart, in place of the usual ones. */
    by: z.array(z.string()).optional(),
    /** For services whose limit is not found. */
    maxMemoryBytes: budgetSchema.shape.maxMemoryBytes,
  }),
  surveyReport: z.strictObject({ survey: surveySchema, format: z.enum(SURVEY_FORMATS) }),
  readProfile: file,
  savings: z.strictObject({ subject: subjectSchema }),
  profileReport: z.strictObject({
    profile: stackProfileSchema,
    base: stackProfileSchema.nullable(),
    model: savingsModelSchema.nullable(),
    format: z.enum(DOCUMENT_FORMATS),
  }),
  /** With no run, the dashboard's figures are the evidence. */
  fit: facts.extend({ runId: id.optional() }),
  sweep: z.strictObject({
    subject: subjectSchema,
    axes: axesSchema,
    maxMemoryBytes: budgetSchema.shape.maxMemoryBytes,
    name: name.optional(),
  }),
  tune: tuning,
  adviceReport: tuning.extend({ format: z.enum(DOCUMENT_FORMATS) }),
  check: z.strictObject({
    name: z.string(),
    scenario: z.string(),
    rules: ruleChoiceSchema,
    maxStates: z.int().min(1).max(LIMITS.checkerStates).optional(),
  }),
  measure: z.strictObject({ subject: subjectSchema }),
  /** Runs the user's own program, so only the desktop's carrier offers it. */
  record: z.strictObject({ command: z.array(z.string()).min(1), settings: settingsSchema.partial() }),
  /** Runs it several times. `settings` are today's. */
  verify: z.strictObject({
    command: z.array(z.string()).min(1),
    settings: settingsSchema.partial(),
    budget: budgetSchema,
    durationSeconds: z.number().positive().max(LIMITS.trialSeconds).optional(),
  }),
  list: z
    .strictObject({
      search: z.string(),
      sort: z.enum(SORT_KEYS),
      ascending: z.boolean(),
      runsOnly: z.boolean(),
      /** Leaves out the runs that belong to an experiment or to advice. */
      folded: z.boolean(),
      /** Only those runs, of this one. */
      parentId: id,
      limit: z.int().min(0),
    })
    .partial(),
  open: z.strictObject({ id }),
  update: z.strictObject({ id, name: name.optional(), notes: z.string().max(100_000).optional() }),
  remove: z.strictObject({ ids: z.array(id).min(1) }),
  /** Removes them too, but gives a ticket that `restore` takes. */
  discard: z.strictObject({ ids: z.array(id).min(1) }),
  restore: z.strictObject({ ticket: id }),
  listWorkloads: z.strictObject({}),
  /** With no id it is a new one. Its text may be broken, since it is kept as it is typed. */
  keepWorkload: z.strictObject({ id: id.optional(), name, text: z.string().max(4 * LIMITS.workloadBytes) }),
  removeWorkload: z.strictObject({ id }),
  /** The app's own record of where the user was. The lab only keeps it. */
  loadAppState: z.strictObject({}),
  saveAppState: z.strictObject({ state: z.string().max(32 * LIMITS.workloadBytes) }),
  about: z.strictObject({}),
  report: z.strictObject({
    ids: z.array(id).min(1),
    format: z.enum(REPORT_FORMATS),
    baseline: z.int().min(0).optional(),
    profile: stackProfileSchema.optional(),
  }),
};

export type Method = keyof typeof METHODS;
export type Params<Name extends Method> = z.infer<(typeof METHODS)[Name]>;
export type Header = z.infer<typeof header>;
export type NamedBytes = z.infer<typeof file>;

/** A line of the history. For a run that is folded under another entry, `differs` names its part in that. */
export interface Entry extends Outline {
  id: number;
  kind: Stored['kind'];
  parentId: number | null;
  /** How many are folded under it. */
  runCount: number;
  name: string;
  notes: string;
  createdAt: string;
  settings: KnownSettings;
  summary: Summary | null;
}

export interface KeptWorkload {
  id: number;
  /** No other has it. */
  name: string;
  text: string;
}

export interface Results {
  preview: PackedRun;
  previewExperiment: Experiment;
  previewModes: Omit<Results['compareModes'], 'id'>;
  previewCurve: Pick<Sweep, 'today' | 'points'>;
  simulate: PackedRun;
  /** `id` is that of the experiment that holds the runs. */
  compareModes: { id: number | null; runs: PackedRun[]; note: string | null };
  /** `seconds` is null on the model, and for a command that runs until it ends. */
  planExperiment: { experiment: Experiment; seconds: number | null };
  experiment: Experiment;
  experimentOnCommand: Experiment;
  /** `chosenId` is the entry to show, and `notice` says why if there are several. */
  importFile: {
    entries: Entry[];
    warnings: string[];
    chosenId: number;
    notice: string | null;
    peerIds: number[];
  };
  /** The first run is the longest. The others are from before or after a restart. */
  watch: { runs: PackedRun[]; warnings: string[] };
  query: { runs: PackedRun[]; warnings: string[] };
  survey: FittedSurvey;
  surveyReport: NamedBytes;
  readProfile: { profile: StackProfile; warnings: string[] };
  savings: SavingsModel;
  profileReport: NamedBytes;
  fit: Fit & { subject: Subject };
  sweep: Sweep;
  tune: StoredAdvice;
  adviceReport: NamedBytes;
  check: Verdict;
  measure: { measured: PackedRun; simulated: PackedRun; warnings: string[] };
  /** The first run is the main one; child processes follow. */
  record: { runs: PackedRun[]; status: number; warnings: string[] };
  verify: StoredAdvice;
  list: { entries: Entry[]; total: number };
  open: Stored;
  update: null;
  remove: null;
  discard: { ticket: number };
  restore: null;
  listWorkloads: KeptWorkload[];
  keepWorkload: KeptWorkload;
  removeWorkload: null;
  loadAppState: string | null;
  saveAppState: null;
  about: { version: string; database: string };
  report: NamedBytes;
}

export interface Progress {
  /** From 0 to 1; null when the end is not known. */
  done: number | null;
  /** A sweep's newly finished points. */
  points?: Point[];
  today?: Point;
  /** A preview's first round. */
  experiment?: Experiment;
  /** A recording or a watch so far, and what its program has printed since the last report. */
  run?: PackedRun;
  output?: string;
  /** What a job of several steps has just begun. */
  step?: string;
}

/** `input` faults are the user's to mend; `bug`s are ours. */
export interface Failure {
  kind: 'input' | 'cancelled' | 'bug';
  message: string;
}

export type Reply<Result> = { result: Result } | { failure: Failure };
