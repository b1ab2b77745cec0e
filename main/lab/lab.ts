import { availableParallelism } from 'node:os';
import { InputError, messageOf } from '../../engine/errors';
import { type PackedRun, packRun } from '../../engine/run/pack';
import type { Sweep } from '../../engine/tune/sweep';
import type { Method, Params, Results } from '../../preload/api';
import type { RecordOptions } from '../go/record';
import { entryOf, Store, type Stored } from '../store/store';
import { NotSaved } from './failure';
import type { Input } from './input';
import type { Job } from './job';
import type { Imported } from './reading';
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

/** The one service behind the desktop, the browser and the command line. */
export class Lab implements Api {
  readonly store: Store;
  readonly tasks: Runner;
  private readonly workers: Workers;
  /** Previews have threads of their own, so that a slider never waits behind a long run. */
  private readonly previews: Runner;

  constructor({ database, workerFile, interactive, threads = availableParallelism() }: LabOptions) {
    this.store = new Store(database);
    this.workers = new Workers(workerFile, threads);
    this.tasks = interactive ? this.workers : onThisThread;
    this.previews = interactive ? new Workers(workerFile, 2) : onThisThread;
  }

  preview(params: Params<'preview'>, job?: Job): Promise<PackedRun> {
    return this.previews.run('preview', params, { signal: job?.signal });
  }

  async simulate(params: Params<'simulate'>, job?: Job): Promise<PackedRun> {
    this.store.ensureOpen();
    const run = await this.tasks.run('simulate', params, job);
    return this.keep([{ ...run, name: params.name || run.name }])[0];
  }

  async importFile(file: Params<'importFile'>, job?: Job): Promise<Results['importFile']> {
    const { items, warnings } = await this.importFrom(file, job);
    return { entries: items.map(entryOf), warnings };
  }

  async importFrom(input: Input, job?: Job, name?: string): Promise<Imported> {
    this.store.ensureOpen();
    const { items, ...rest } = await this.tasks.run('read', input, job);
    const named = items.map((item, index) =>
      name ? { ...item, name: items.length > 1 ? `${name} ${index + 1}` : name } : item,
    );
    return { items: this.keep(named), ...rest };
  }

  fit({ runId, ...options }: Params<'fit'>, job?: Job): Promise<Results['fit']> {
    return this.tasks.run('fit', { ...options, run: this.openRun(runId) }, job);
  }

  async sweep(params: Params<'sweep'>, job: Job = {}): Promise<Sweep> {
    this.store.ensureOpen();
    const { runSweep } = await import('./sweeping');
    return this.keep([await runSweep(this.workers, params, job)])[0];
  }

  tune(params: Params<'tune'>, job?: Job): Promise<Results['tune']> {
    return this.tasks.run('tune', params, job);
  }

  check(params: Params<'check'>, job?: Job): Promise<Results['check']> {
    return this.tasks.run('check', params, job);
  }

  async measure({ subject }: Params<'measure'>, job?: Job): Promise<Results['measure']> {
    this.store.ensureOpen();
    const { measure } = await import('../go/measure');
    const result = await measure(subject, this.tasks, job);
    const [measured, simulated] = this.keep([packRun(result.measured), packRun(result.simulated)]);
    return { measured, simulated, warnings: result.warnings };
  }

  async record(params: Params<'record'>, job: Job = {}, options?: RecordOptions): Promise<Results['record']> {
    this.store.ensureOpen();
    const { record } = await import('../go/record');
    const { runs, ...rest } = await record(params, job, options);
    return { runs: this.keep(runs.map(packRun)), ...rest };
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

  private keep<Item extends Stored>(items: Item[]): Item[] {
    try {
      return this.store.save(items);
    } catch (error) {
      throw error instanceof InputError ? new NotSaved(messageOf(error), items) : error;
    }
  }
}
