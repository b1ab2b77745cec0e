import type { ReactNode } from 'react';
import { parseLatency, parseRequestRate } from '../../engine/advise/budget';
import { formatSeconds } from '../../engine/base/format';
import type { RecordedLatency } from '../../engine/run/latency';
import { TextField } from '../widgets/fields';
import { refit } from './fitting';
import { agreedLatency, type LogSource } from './state';

const FIELDS = [
  {
    key: 'requestsPerSecond',
    label: 'Its rate',
    example: '2000/s',
    parse: parseRequestRate,
    format: (rate: number) => `${rate}/s`,
  },
  { key: 'p50Seconds', label: 'Its p50', example: '1ms', parse: parseLatency, format: formatSeconds },
  { key: 'p99Seconds', label: 'Its p99', example: '8ms', parse: parseLatency, format: formatSeconds },
] as const;

/** No evidence shows requests, so the user copies these three from a dashboard. */
export function RecordedRequests({ log }: { log: LogSource }): ReactNode {
  const given = log.latency ?? {};
  const set = (key: keyof RecordedLatency, value?: number): void =>
    refit({ latency: { ...given, [key]: value } });
  const isReversed = (given.p99Seconds ?? Infinity) < (given.p50Seconds ?? 0);
  return (
    <details>
      <summary>
        Its requests{agreedLatency(given) && ` (p99 ${formatSeconds(given.p99Seconds ?? null)})`}
      </summary>
      <div className="stack">
        <p className="hint">Give all three, for one process, and predictions have latency too.</p>
        {FIELDS.map(({ key, label, example, parse, format }) => {
          const value = given[key];
          return (
            <TextField
              key={key}
              label={label}
              placeholder={`e.g. ${example}`}
              value={value === undefined ? '' : format(value)}
              error={key === 'p99Seconds' && isReversed ? 'it cannot be under the p50' : undefined}
              onChange={(text) => set(key, text.trim() === '' ? undefined : parse(text))}
            />
          );
        })}
      </div>
    </details>
  );
}
