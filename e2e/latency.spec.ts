import { resolve } from 'node:path';
import { expect, test } from './support/app';

test('a preset shows its latency, a slow request on each P, and what a quota does', async ({ app }) => {
  await expect(app.tile('p99 latency')).toContainText('ms');
  await app.tab('Latency');
  await app.sees('The slowest 1%');
  await app.click('Show a slow request');
  const dialog = app.page.getByRole('dialog');
  await expect(dialog).toContainText(/A request that took .* in gc \d+/);
  await expect(dialog).toContainText('P3');
  await app.click('Close');

  await app.page.getByText('More settings').click();
  await app.field('CPU quota').fill('2.25');
  await app.sees(/ms throttling/);
  expect((await app.exported('served.html', 'HTML report')).toString()).toMatch(
    /simulated requests took[^]*Latency by percentile/,
  );
});

test('a log with the figures of a dashboard predicts p99, and is tuned for one', async ({ app }) => {
  await app.open(resolve('bench/truth/render-1.26-1p/gogc-100.log'));
  await app.page.getByText('Its requests').click();
  await app.field('Its rate').fill('1500/s');
  await app.field('Its p50').fill('0.32ms');
  await app.field('Its p99').fill('4ms');
  await app.field('GOGC').fill('25');
  await expect(app.tile('p99 latency')).toContainText('recorded 4 ms', { timeout: 30_000 });
  await expect.poll(() => app.figure('p99 latency')).toBeGreaterThan(8);

  await app.click('Tune');
  await app.field('p99 at most').fill('6ms');
  await app.click('Recommend');
  await expect(app.page.getByRole('region', { name: 'Advice' })).toContainText('keeps p99 within 6 ms', {
    timeout: 60_000,
  });
});
