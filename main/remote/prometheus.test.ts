import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MiB } from '../../engine/base/units';
import { every, rangeText, seriesOf, serviceAt } from '../../engine/testing/metrics';
import { commandLine, hasGo, stoppedAfter } from '../testing';
import { queryPrometheus } from './prometheus';
import { startMock, startService } from './testing';

const hasPrometheus = !spawnSync('prometheus', ['--version']).error;

async function startPrometheus(cli, targets) {
  const { address, stop } = await startMock(() => undefined);
  stop();
  const jobs = targets.map(([job_name, target, labels]) => ({
    job_name,
    honor_labels: true,
    static_configs: [{ targets: [target], labels }],
  }));
  const config = {
    global: { scrape_interval: '500ms' },
    scrape_configs: Object.values(Object.groupBy(jobs, (job) => job.job_name)).map((same) => ({
      ...same[0],
      static_configs: same.flatMap((job) => job.static_configs),
    })),
  };
  const flags = [
    `--config.file=${cli.write('prometheus.yml', JSON.stringify(config))}`,
    `--storage.tsdb.path=${cli.folder}/data`,
    `--web.listen-address=${address}`,
  ];
  const child = spawn('prometheus', flags, { stdio: 'ignore' });
  const ended = once(child, 'close');
  return { address, stop: () => child.kill('SIGKILL') && ended.then(() => undefined) };
}

test.skipIf(!(hasGo && hasPrometheus) && !process.env.REQUIRE_PROMETHEUS)(
  'a real Prometheus gives each pod with its limits over a range that must be split, and advice holds for the worst',
  async () => {
    const cli = commandLine();
    const [light, heavy] = [
      await stoppedAfter(startService('metrics', { env: { HALVE: 'cache' } })),
      await stoppedAfter(startService('metrics')),
    ];
    const limits = ['api-1', 'api-2'].flatMap((pod) =>
      Object.entries({ memory_limit_bytes: 300 * MiB, cpu_quota: 50_000, cpu_period: 100_000 }).map(
        ([name, value]) => `container_spec_${name}{pod="${pod}",container="api"} ${value}\n`,
      ),
    );
    const cadvisor = await stoppedAfter(
      startMock((_, response) =>
        response.setHeader('content-type', 'text/plain; version=0.0.4').end(limits.join('')),
      ),
    );
    const prometheus = await stoppedAfter(
      startPrometheus(cli, [
        ['api', light.address, { pod: 'api-1' }],
        ['api', heavy.address, { pod: 'api-2' }],
        ['cadvisor', cadvisor.address],
      ]),
    );
    await expect
      .poll(() => Math.min(light.requests().length, heavy.requests().length, cadvisor.seen.length), {
        timeout: 60_000,
      })
      .toBeGreaterThan(8);

    // 14,400 points a series, where Prometheus allows 11,000.
    const query = (selector) =>
      cli.start([
        '--json',
        'query',
        prometheus.address,
        '--selector',
        selector,
        '--last',
        '4h',
        '--step',
        '1s',
      ]);
    const { printed, ended } = query('{job="api"}');
    expect(await ended, printed.stderr).toBe(0);
    const { runs, advice } = JSON.parse(printed.stdout);
    expect(
      runs
        .map(({ name, settings, summary, metrics }) => [
          name,
          settings.gogc,
          summary.cycles > 0,
          metrics.container,
        ])
        .sort(),
    ).toEqual(['api-1', 'api-2'].map((name) => [name, 100, true, { memoryBytes: 300 * MiB, cpuCores: 0.5 }]));
    expect([advice.worstProcess, advice.budget.maxMemoryBytes]).toEqual(['api-2', 300 * MiB]);
    expect(advice.warnings.map(({ kind }) => kind)).toContain('cpu-quota');
    expect(cli.json('tune', 1, 2).worstProcess).toBe('api-2');

    for (const [selector, message] of [
      ['{job="web"}', 'no Go program matches {job="web"}'],
      ['{job=~"("}', 'answered 400: '],
    ]) {
      const failed = query(selector);
      expect([await failed.ended, failed.printed.stderr]).toEqual([2, expect.stringContaining(message)]);
    }
  },
);

const ANSWER = rangeText(seriesOf({ instance: 'a' }, every(15, 600, 900), (seconds) => serviceAt(seconds)));

test('a token from the environment is sent, and is neither stored nor printed, even by a server that repeats it', async () => {
  const cli = commandLine();
  const { address, seen } = await stoppedAfter(
    startMock(({ url, headers }, response) =>
      url.includes('bad')
        ? response.writeHead(422).end(JSON.stringify({ error: `no: ${headers.authorization}` }))
        : response.end(ANSWER),
    ),
  );
  for (const [selector, status] of [
    ['job="api"', 0],
    ['job="bad"', 2],
  ]) {
    const { printed, ended } = cli.start(
      ['--json', 'query', address, '--selector', selector, '--last', '1h', '--header', 'X-Scope-OrgID: shop'],
      { GCLAB_PROMETHEUS_TOKEN: 'hunter2' },
    );
    expect(await ended).toBe(status);
    expect(printed.stdout + printed.stderr + readFileSync(cli.database, 'latin1')).not.toContain('hunter2');
  }
  expect(seen.at(-1).headers).toMatchObject({ authorization: 'Bearer hunter2', 'x-scope-orgid': 'shop' });
});

test('a piece that loads too many samples is halved, and no time is left out', async () => {
  const asked = [];
  const { address } = await stoppedAfter(
    startMock(({ url }, response) => {
      const { start, end, query } = Object.fromEntries(new URL(url, 'http://x').searchParams);
      if (end - start > 15 * 700)
        return response.writeHead(422).end('{"error":"query processing would load too many samples"}');
      if (query.includes('go_')) asked.push([Number(start), Number(end)]);
      response.end(ANSWER);
    }),
  );
  await queryPrometheus({ url: `${address}/graph`, selector: '{}', lastSeconds: 86400, headers: [] }, {});
  expect(asked.at(-1)[1] - asked[0][0]).toBe(86400);
  expect(new Set(asked.slice(1).map(([start], index) => start - asked[index][1]))).toEqual(new Set([15]));
});

test.each([
  [{ selector: 'job=api' }, 200, 'is not a set of labels'],
  [{}, 200, "is not Prometheus's API"],
  [{}, 404, "is not Prometheus's API"],
  [{}, 401, 'set GCLAB_PROMETHEUS_TOKEN'],
  [{}, 503, 'answered 503; try again'],
])('%j and status %d get a message that says what to do', async (change, status, message) => {
  const { address } = await stoppedAfter(
    startMock((_, response) => response.writeHead(status).end('<html></html>')),
  );
  await expect(
    queryPrometheus({ url: address, selector: '{job="api"}', lastSeconds: 60, headers: [], ...change }, {}),
  ).rejects.toThrow(message);
});
