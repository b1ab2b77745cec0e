import { availableParallelism } from 'node:os';
import type { VerifiedAdvice } from '../../engine/advise/verdict';
import { InputError, messageOf } from '../../engine/base/errors';
import { type PackedRun, packRun, type Stored, unpackRun } from '../../engine/run/pack';
import { type Subject, subjectOf } from '../../engine/run/subject';
import type { Sweep } from '../../engine/run/sweep';
import { DEFAULT_SEED } from '../../engine/simulate/choices';
import type { Method, Params, Results } from '../../preload/api';
import type { RecordOptions } from '../go/record';
import type { Query } from '../remote/prometheus';
import type { AdviceReportRequest } from '../report';
import { entryOf, Store } from '../store/store';
import { type Input, placeOf } from '../system/input';
import type { Job } from '../system/job';
import { NotSaved } from './failure';
import { chooseProcess, type Chosen } from './processes';
import type { Imported } from './reading';
import type { FitRequest } from './tasks';
import type { TuneRequest } from './tuning';
import { onThisThread, type Runner, Workers } from './workers';

export type Api = { [Name in Method]: (params: Params<Name>, job?: Job) => Promise<Results[Name]> };

export interface LabOptions {
  database: string;
  /** The built worker script. */
  workerFile: string;
  /** False runs single tasks on the caller's thread. Sweeps use workers either way. */
  interactive: boolean;
  threads?: number;
}

function named<Item extends Stored>(items: Item[], name?: string): Item[] {
  return items.map((item, index) =>
    name ? { ...item, name: items.length > 1 ? `${name} ${index + 1}` : name } : item,
  );
}

/** The one service behind the desktop, the browser and the command line. */
export class Lab implements Api {
  private readonly store: Store;
  private readonly tasks: Runner;
  private readonly workers: Workers;
  /** Previews have threads of their own, so that a slider never waits behind a long run. */
  private readonly previews: Runner;

  constructor({ database, workerFile, interactive, threads = availableParallelism() }: LabOptions) {
    this.store = new Store(database);
    this.workers = new Workers(workerFile, threads);
    this.tasks = interactive ? this.workers : onThisThread;
    this.previews = interactive ? new Workers(workerFile, 2) : onThisThread;
  }

  get databasePath(): string {
    return this.store.path;
  }

  preview(params: Params<'preview'>, job?: Job): Promise<PackedRun> {
    return this.previews.run('preview', params, { signal: job?.signal });
  }

  previewModes(params: Params<'previewModes'>, job?: Job): Promise<Results['previewModes']> {
    return this.previews.run('previewModes', params, { signal: job?.signal });
  }

  previewCurve(params: Params<'previewCurve'>, job?: Job): Promise<Results['previewCurve']> {
    return this.previews.run('previewCurve', params, { signal: job?.signal });
  }

  async simulate(params: Params<'simulate'>, job?: Job): Promise<PackedRun> {
    this.store.ensureOpen();
    const run = await this.tasks.run('simulate', params, job);
    return this.keep([{ ...run, name: params.name || run.name }])[0];
  }

  async compareModes(params: Params<'compareModes'>, job: Job = {}): Promise<Results['compareModes']> {
    this.store.ensureOpen();
    const { runModes } = await import('./comparing');
    const { runs, note } = await runModes({ tasks: this.tasks, workers: this.workers }, params, job);
    return { runs: this.keep(runs.map((run) => ({ ...run, name: params.name || run.name }))), note };
  }

  async importFile({ more = [], ...file }: Params<'importFile'>, job?: Job): Promise<Results['importFile']> {
    const { items, warnings } = await this.importFrom([file, ...more], job);
    const {
      run = items[0],
      notice = null,
      peers = [],
    } = items.some(({ kind }) => kind !== 'sweep') ? chooseProcess(items, file.name) : {};
    return {
      entries: items.map(entryOf),
      warnings,
      chosenId: run.id ?? 0,
      notice,
      peerIds: peers.flatMap(({ id }) => id ?? []),
    };
  }

  async importFrom(input: Input | Input[], job?: Job, name?: string): Promise<Imported> {
    this.store.ensureOpen();
    const { items, ...rest } = await this.tasks.run('read', [input].flat(), job);
    return { items: this.keep(named(items, name)), ...rest };
  }

  /** One process of an input, which is not stored. */
  async readProcess(input: Input, wanted?: number, job?: Job): Promise<Chosen & { warnings: string[] }> {
    const { items, warnings } = await this.tasks.run('read', [input], job);
    return { ...chooseProcess(items, placeOf(input), wanted), warnings };
  }

  fit({ runId, otherIds, ...options }: Params<'fit'>, job?: Job): Promise<Results['fit']> {
    return this.fitRun(
      { ...options, run: this.openRun(runId), others: otherIds?.map((id) => this.openRun(id)) },
      job,
    );
  }

  fitRun(request: FitRequest, job?: Job): Promise<Results['fit']> {
    return this.tasks.run('fit', request, job);
  }

  /** What to try settings on: a sweep's or a simulated run's own workload, or one fitted to a measured run. */
  async subjectFor(stored: Stored, { settings, ...options }: Omit<FitRequest, 'run'>): Promise<Subject> {
    const withChosen = (own: Subject): Subject => ({ ...own, settings: { ...own.settings, ...settings } });
    if (stored.kind === 'sweep') return withChosen(stored.subject);
    const own = subjectOf(stored);
    return own ? withChosen(own) : (await this.fitRun({ ...options, settings, run: stored })).subject;
  }

  async sweep(params: Params<'sweep'>, job: Job = {}): Promise<Sweep> {
    this.store.ensureOpen();
    const { runSweep } = await import('./sweeping');
    return this.keep([await runSweep(this.workers, params, job)])[0];
  }

  tune(params: Params<'tune'>, job?: Job): Promise<Results['tune']> {
    return this.tuneWith(this.withPeers(params), job);
  }

  tuneWith(request: TuneRequest, job?: Job): Promise<Results['tune']> {
    return this.tasks.run('tune', request, job);
  }

  /** The search is deterministic, so it is made again and no advice has to be taken on trust. */
  async adviceReport(
    { format, ...params }: Params<'adviceReport'>,
    job?: Job,
  ): Promise<Results['adviceReport']> {
    return this.reportAdvice({ subject: params.subject, advice: await this.tune(params, job), format }, job);
  }

  reportAdvice(request: AdviceReportRequest, job?: Job): Promise<Results['adviceReport']> {
    return this.tasks.run('adviceReport', request, job);
  }

  readProfile(input: Input, job?: Job): Promise<Results['readProfile']> {
    return this.tasks.run('readProfile', input, job);
  }

  savings(params: Params<'savings'>, job?: Job): Promise<Results['savings']> {
    return this.tasks.run('savings', params, job);
  }

  profileReport(params: Params<'profileReport'>, job?: Job): Promise<Results['profileReport']> {
    return this.tasks.run('profileReport', params, job);
  }

  async watch({ name, ...params }: Params<'watch'>, job: Job = {}): Promise<Results['watch']> {
    this.store.ensureOpen();
    const { watchProgram } = await import('./watching');
    const { runs, warnings } = await watchProgram(this.tasks, params, job);
    return { runs: this.keep(named(runs.map(packRun), name)), warnings };
  }

  async query(query: Query, job: Job = {}): Promise<Results['watch']> {
    this.store.ensureOpen();
    const { queryPrometheus } = await import('../remote/prometheus');
    const { runs, warnings } = await queryPrometheus(query, job);
    return { runs: this.keep(runs.map(packRun)), warnings };
  }

  check(params: Params<'check'>, job?: Job): Promise<Results['check']> {
    return this.tasks.run('check', params, job);
  }

  async measure({ subject }: Params<'measure'>, job?: Job): Promise<Results['measure']> {
    this.store.ensureOpen();
    const { measure } = await import('../go/measure');
    const result = await measure(
      subject,
      async (chosen) =>
        unpackRun(
          await this.tasks.run(
            'simulate',
            { subject: chosen, engine: 'flow', seed: DEFAULT_SEED },
            { signal: job?.signal },
          ),
        ),
      job,
    );
    const [measured, simulated] = this.keep([packRun(result.measured), packRun(result.simulated)]);
    return { measured, simulated, warnings: result.warnings };
  }

  async record(params: Params<'record'>, job: Job = {}, options?: RecordOptions): Promise<Results['record']> {
    this.store.ensureOpen();
    const { record } = await import('../go/record');
    const { runs, status, warnings } = await record(params, job, { terminal: options });
    return { runs: this.keep(runs.map(packRun)), status, warnings };
  }

  async verify(params: Params<'verify'>, job: Job = {}): Promise<VerifiedAdvice> {
    this.store.ensureOpen();
    const { verify } = await import('./verifying');
    return verify(params, { tasks: this.tasks, keep: (runs) => this.keep(runs) }, job);
  }

  async list(params: Params<'list'>): Promise<Results['list']> {
    return this.store.list(params);
  }

  async open({ id }: Params<'open'>): Promise<Stored> {
    return this.store.open(id);
  }

  openRun(id: number): PackedRun {
    const stored = this.store.open(id);
    if (stored.kind === 'sweep') throw new InputError(`${id} is a sweep, not a run`);
    return stored;
  }

  async update(params: Params<'update'>): Promise<null> {
    this.store.update(params);
    return null;
  }

  async remove({ ids }: Params<'remove'>): Promise<null> {
    this.store.remove(ids);
    return null;
  }

  async report({ ids, ...request }: Params<'report'>, job?: Job): Promise<Results['report']> {
    return this.tasks.run('report', { ...request, items: ids.map((id) => this.store.open(id)) }, job);
  }

  async close(): Promise<void> {
    await Promise.all([this.workers.close(), this.previews.close()]);
    this.store.close();
  }

  private withPeers({ peers, ...params }: Params<'tune'>): TuneRequest {
    return { ...params, peers: peers && { runs: peers.ids.map((id) => this.openRun(id)), options: peers } };
  }

  private keep<Item extends Stored>(items: Item[]): Item[] {
    try {
      return this.store.save(items);
    } catch (error) {
      throw error instanceof InputError ? new NotSaved(messageOf(error), items) : error;
    }
  }
}
