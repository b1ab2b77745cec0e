import { keysOf, recordOf } from '../base/records';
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

/**
 * The settings, ready to paste. A limit that is off is written out too, so that it undoes any that is set today.
 * `leftAlone` are guesses at today's settings, which must not replace the real ones.
 */
export function snippetsOf(
  { gogc, gomemlimit, collector, gomaxprocs }: Settings,
  setsProcs = false,
  leftAlone: string[] = [],
): Snippets {
  const hasLimit = gomemlimit !== 'off' || MODES[collector].limitHeadroom !== null;
  const lines = [
    !leftAlone.includes('gogc') && [
      'GOGC',
      String(gogc),
      `debug.SetGCPercent(${gogc === 'off' ? -1 : gogc})`,
    ],
    hasLimit &&
      !leftAlone.includes('gomemlimit') && [
        'GOMEMLIMIT',
        formatGomemlimit(gomemlimit),
        `debug.SetMemoryLimit(${goLimit(gomemlimit)})`,
      ],
    setsProcs && ['GOMAXPROCS', String(gomaxprocs), `runtime.GOMAXPROCS(${gomaxprocs})`],
  ].filter((line) => line !== false);
  if (lines.length === 0)
    return recordOf(keysOf(SNIPPET_LABELS), (key) => `${key === 'go' ? '//' : '#'} Change nothing.`);
  const assignments = lines.map(([name, value]) => `${name}=${value}`).join(' ');
  return {
    shell: `export ${assignments}`,
    dockerfile: `ENV ${assignments}`,
    kubernetes: ['env:', ...lines.map(([name, value]) => `  - name: ${name}\n    value: "${value}"`)].join(
      '\n',
    ),
    go: lines.map(([, , call]) => call).join('\n'),
  };
}
