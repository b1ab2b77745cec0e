import { goBytes } from '../base/format';
import { MiB } from '../base/units';
import type { Settings } from '../run/settings';

export const SNIPPET_LABELS = {
  shell: 'Shell',
  dockerfile: 'Dockerfile',
  kubernetes: 'Kubernetes',
  go: 'Go',
} as const;
export type Snippets = Record<keyof typeof SNIPPET_LABELS, string>;

/** The settings, ready to paste. */
export function snippetsOf({ gogc, gomemlimit }: Settings): Snippets {
  const variables = [
    ['GOGC', String(gogc)],
    ...(gomemlimit === 'off' ? [] : [['GOMEMLIMIT', goBytes(gomemlimit)]]),
  ];
  const assignments = variables.map(([name, value]) => `${name}=${value}`).join(' ');
  const calls = [`debug.SetGCPercent(${gogc === 'off' ? -1 : gogc})`];
  if (gomemlimit !== 'off')
    calls.push(`debug.SetMemoryLimit(${gomemlimit % MiB === 0 ? `${gomemlimit / MiB} << 20` : gomemlimit})`);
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
