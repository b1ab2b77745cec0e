// Each reader of metrics and profiles at a usual size, beside a Node that only reads the same file.
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatBytes, formatSeconds } from '../../engine/base/format';
import { every, rangeText, scrapeText, seriesOf, serviceAt, START } from '../../engine/testing/metrics';
import { type Benchmark, ENTRY, inFreshNode, type Row, SPLIT, times } from './measuring';

const DAY = 86_400;
const STEP = 15;

function pods(count: number): string {
  const moments = every(STEP, 600, DAY);
  return rangeText(
    ...Array.from({ length: count }, (_, pod) =>
      seriesOf({ instance: `pod-${pod}` }, moments, (seconds: number) => serviceAt(seconds)),
    ),
  );
}

function grafanaCsv(days: number): string {
  const rows = every(STEP, 600, days * DAY).map((seconds: number) => [
    (START + seconds) * 1000,
    ...Object.values(serviceAt(seconds)),
  ]);
  return [['Time', ...Object.keys(serviceAt(0))], ...rows].map((row) => row.join(',')).join('\n');
}

function busyScrape(series: number): string {
  const own = Array.from(
    { length: series },
    (_, index) => `http_request_duration_seconds_bucket{route="/api/${index}",le="0.5"} ${index}\n`,
  );
  return scrapeText(serviceAt(3600)) + own.join('');
}

function textProfile(stacks: number): string {
  const frames = (stack: number): string[] =>
    Array.from(
      { length: 16 },
      (_, depth) => `#\t0x1\texample.com/app.f${depth}_${(stack >> depth) % 1000}+0x1\tapp.go:1`,
    );
  const records = Array.from({ length: stacks }, (_, stack) =>
    ['1: 4096 [9: 36864] @ 0x1', ...frames(stack), ''].join('\n'),
  );
  return ['heap profile: 1: 1 [1: 1] @ heap/1048576', ...records, '# runtime.MemStats'].join('\n');
}

export const readerSpeed: Benchmark = async (scale, folder) => {
  const kinds: [work: string, command: string, text: () => string][] = [
    ['a range query of 5 pods for a day', 'import', () => pods(5 * scale)],
    ["a week of Grafana's CSV", 'import', () => grafanaCsv(7 * scale)],
    ['a scrape of 50,000 series', 'import', () => busyScrape(50_000 * scale)],
    ['a text heap profile of 10,000 stacks', 'profile', () => textProfile(10_000 * scale)],
  ];
  const rows: Row[] = [];
  for (const [index, [work, command, text]] of kinds.entries()) {
    const path = join(folder, `input-${index}`);
    writeFileSync(path, text());
    const bare = await inFreshNode(['-e', SPLIT, path]);
    const { seconds, bytes } = await inFreshNode([ENTRY, command, path, '--db', join(folder, 'readers.db')]);
    rows.push({
      work: `${work} (${Math.round(statSync(path).size / 1e6)} MB)`,
      target: 'under 3 s',
      measured: `${formatSeconds(seconds)}, ${times(seconds / bare.seconds)} splitting it; ${formatBytes(bytes)}`,
      met: seconds < 3,
      seconds,
      bytes,
    });
  }
  return rows;
};
