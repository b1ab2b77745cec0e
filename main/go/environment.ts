import { formatGomemlimit } from '../../engine/run/go-values';
import type { Settings } from '../../engine/run/settings';

/** The environment with gctrace added to its own GODEBUG, and with the chosen settings. */
export function tracingEnvironment(base: NodeJS.ProcessEnv, settings: Partial<Settings>): NodeJS.ProcessEnv {
  const { gogc, gomemlimit, gomaxprocs, gcstoptheworld } = settings;
  // In GODEBUG the last mention of a name wins.
  const debug = [
    base.GODEBUG,
    asksForTrace(base) ? '' : 'gctrace=1',
    gcstoptheworld ? `gcstoptheworld=${gcstoptheworld}` : '',
  ];
  return {
    ...base,
    GODEBUG: debug.filter(Boolean).join(','),
    ...(gogc !== undefined && { GOGC: String(gogc) }),
    ...(gomemlimit !== undefined && { GOMEMLIMIT: formatGomemlimit(gomemlimit) }),
    ...(gomaxprocs !== undefined && { GOMAXPROCS: String(gomaxprocs) }),
  };
}

export function asksForTrace(environment: NodeJS.ProcessEnv): boolean {
  const mention = environment.GODEBUG?.split(',').findLast((each) => each.startsWith('gctrace='));
  return mention !== undefined && mention !== 'gctrace=0';
}
