import { keysOf } from '../../engine/base/records';
import { evidenceFlags } from '../../engine/present/advice-text';
import { flagOf, formatSetting } from '../../engine/run/settings';
import type { Subject } from '../../engine/run/subject';
import type { Figures } from '../lab/figures';
import { factsOf } from '../lab/fitting';
import type { LabState } from '../lab/state';

function figureWords({ settings, ...facts }: Figures): string[] {
  const machine = keysOf(settings).flatMap((key) =>
    settings[key] === undefined ? [] : [flagOf(key), formatSetting(key, settings[key])],
  );
  return [...evidenceFlags(facts), ...machine];
}

/** How the command line would name this evidence: by its file, if it has one, with the facts that the user has added. */
export function evidenceWords({ name, basis }: Subject, { log, figures }: LabState): string[] {
  if (figures) return figureWords(figures);
  // A stored prediction does not keep its figures, so its report falls back on the fitted workload.
  if (!log) return basis?.source === 'figures' ? [] : [name];
  return [
    ...(log.peerIds?.length || log.run.kind === 'recorded'
      ? [log.run.id, ...(log.peerIds ?? [])].map(String)
      : [name]),
    ...evidenceFlags(factsOf(log)),
    ...(log.otherIds ?? []).flatMap((id) => ['--with', String(id)]),
    ...(log.profile ? ['--profile', log.profile.name] : []),
  ];
}
