import { recommend } from '../../engine/advise/recommend';
import { likelyWorst, recommendForAll } from '../../engine/advise/worst-process';
import { InputError } from '../../engine/base/errors';
import { type FitOptions, fittedSubject, fitWorkload } from '../../engine/predict/from-run';
import { workloadName } from '../../engine/experiment/arms';
import type { Advice, StoredAdvice } from '../../engine/run/advice';
import { type PackedRun, unpackRun } from '../../engine/run/pack';
import type { Subject } from '../../engine/run/subject';
import type { Params } from '../../preload/api';

export interface TuneRequest extends Pick<Params<'tune'>, 'subject' | 'budget' | 'evidence'> {
  /** The service's other processes, and what the user has said of them all. */
  peers?: { runs: PackedRun[]; options: Pick<FitOptions, 'recorded' | 'recordedRssBytes' | 'latency'> };
}

function tuneWithPeers({ subject, budget, peers }: TuneRequest): Advice {
  if (!peers?.runs.length) return recommend(subject, budget);
  const unfitted: string[] = [];
  const others = likelyWorst(peers.runs).flatMap((run) => {
    try {
      return fittedSubject(run, fitWorkload(unpackRun(run), peers.options), subject.settings);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      unfitted.push(`The advice is not checked against one process: ${error.message}.`);
      return [];
    }
  });
  const advice = recommendForAll([subject, ...others], budget, peers.runs.length + 1 - unfitted.length);
  return {
    ...advice,
    warnings: [...advice.warnings, ...unfitted.map((message) => ({ kind: 'process-unchecked', message }))],
  };
}

/** Advice in the form that the history keeps, under its workload's own name. */
export function adviceOn(subject: Subject, advice: Advice, evidence: string[] = []): StoredAdvice {
  return {
    id: null,
    kind: 'advice',
    name: workloadName(subject),
    notes: '',
    createdAt: null,
    ...advice,
    subject,
    evidence,
  };
}

export function tune(request: TuneRequest): StoredAdvice {
  return adviceOn(request.subject, tuneWithPeers(request), request.evidence);
}
