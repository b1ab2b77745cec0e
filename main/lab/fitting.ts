import { FIGURES_NAME, fittedSubject, fitWorkload } from '../../engine/predict/from-run';
import { type PackedRun, unpackRun } from '../../engine/run/pack';
import type { Params, Results } from '../../preload/api';
import type { Input } from '../system/input';
import { readSites } from './reading';

/** All that the user has said of a program, besides its evidence. */
export type FitFacts = Omit<Params<'fit'>, 'runId' | 'otherIds' | 'profile'> & {
  others?: PackedRun[];
  profile?: Input;
};

/** With no run, the dashboard's figures are the evidence. */
export type FitRequest = FitFacts & { run: PackedRun | null };

export async function fit({
  run,
  others,
  profile,
  settings,
  collector = settings?.collector,
  ...options
}: FitRequest): Promise<Results['fit']> {
  const fitted = fitWorkload(run && unpackRun(run), {
    ...options,
    collector,
    machine: { gomaxprocs: settings?.gomaxprocs, cpuQuota: settings?.cpuQuota },
    otherRuns: others?.map(unpackRun),
    profile: profile && (await readSites(profile)),
  });
  return { ...fitted, subject: fittedSubject(run ?? { name: FIGURES_NAME }, fitted, settings) };
}
