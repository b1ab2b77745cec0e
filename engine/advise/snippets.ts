import { MiB } from '../base/units';
import { formatGomemlimit, type Gomemlimit } from '../run/go-values';
import { MODES } from '../run/modes';
import type { Settings } from '../run/settings';

export const SNIPPET_LABELS = {
  shell: 'Shell',
  dockerfile: 'Dockerfile',
  kubernetes: 'Kubernetes',
  go: 'Go',
} as const;
export type Snippets = Record<keyof typeof SNIPPET_LABELS, string>;

function goLimit(limit: Gomemlimit): string {
  if (limit === 'off') return 'math.MaxInt64';
  return limit % MiB === 0 ? `${limit / MiB} << 20` : String(limit);
}

/** The settings, ready to paste. A limit that is off is written out too, so that it undoes any that is set today. */
export function snippetsOf(
  { gogc, gomemlimit, collector, gomaxprocs }: Settings,
  setsProcs = false,
): Snippets {
  const hasLimit = gomemlimit !== 'off' || MODES[collector].limitHeadroom !== null;
  const variables = [
    ['GOGC', String(gogc)],
    ...(hasLimit ? [['GOMEMLIMIT', formatGomemlimit(gomemlimit)]] : []),
    ...(setsProcs ? [['GOMAXPROCS', String(gomaxprocs)]] : []),
  ];
  const assignments = variables.map(([name, value]) => `${name}=${value}`).join(' ');
  const calls = [
    `debug.SetGCPercent(${gogc === 'off' ? -1 : gogc})`,
    ...(hasLimit ? [`debug.SetMemoryLimit(${goLimit(gomemlimit)})`] : []),
    ...(setsProcs ? [`runtime.GOMAXPROCS(${gomaxprocs})`] : []),
  ];
  return {
    shell: `export ${assignments}`,
    dockerfile: `ENV ${assignments}`,
    kubernetes: [
      'env:',
      ...variables.map(([name, value]) => `  - name: ${name}\n    value: "${value}"`),
    ].join('\n'),
    go: calls.join('\n'),
  };
}
