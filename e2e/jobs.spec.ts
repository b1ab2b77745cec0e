import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from './support/app';

test('tune GOGC on a preset: advice, a sweep, and a point opened as a run', async ({ app }) => {
  const { page } = app;
  await app.click('Tune');
  await app.sees(/Today's GOGC=100 takes .* GOGC=200 would take/);
  await expect(app.layer('Today')).toBeVisible();
  await app.field('Container size').fill('100MiB');
  await app.click('Recommend');
  await app.sees('Nothing fits');
  await app.sees('The live heap alone is');

  await app.field('Container size').fill('512MiB');
  await app.click('Recommend');
  await app.sees(/^Use GOGC=\d+ GOMEMLIMIT=460MiB$/);
  await app.sees('Rule of thumb');
  await app.tab('Kubernetes');
  await app.sees('name: GOMEMLIMIT');
  await app.click('Copy');
  await app.sees('Copied.');
  expect(String(await app.exported('advice.md', 'Markdown'))).toMatch(
    /Use GOGC=\d+ GOMEMLIMIT=460MiB[^]*## Risks/,
  );

  await app.click('Sweep 56 settings');
  await app.sees('sweep 3');
  for (const layer of ['Pareto front', 'Today', 'Advised', 'Death spiral', 'Out of memory'])
    await expect(app.layer(layer)).toBeAttached();
  expect(
    String(await app.exported('points.csv', 'CSV'))
      .trimEnd()
      .split('\n'),
  ).toHaveLength(57);
  const today = app.layer('Today');
  await today.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await today.boundingBox();
  await page.mouse.click(x + width / 2, y + height / 2);
  await expect(app.layer('Heap')).toBeVisible();
  await expect(app.field('GOGC')).toHaveValue('100');

  await app.click('History');
  await app.click('Which settings keep api-server within 512 MiB?');
  await app.sees(/^Use GOGC=\d+ GOMEMLIMIT=460MiB$/);
});

test('a cancelled sweep keeps its finished points', async ({ app }) => {
  await app.click('Tune');
  await app.field('GOGC').fill('1..10000:1');
  await app.click('Sweep 80,000 settings');
  await expect(app.page.getByRole('row', { name: /^go1\.26 4 1 / }).first()).toBeAttached();
  await app.click('Cancel');
  await app.sees(/cancelled after [\d,]+ of 80,000 points/);
});

test('a pinned run stays behind the sliders', async ({ app }) => {
  const cycles = await app.figure('Cycles');
  await app.click('Pin');
  await app.field('GOGC').fill('400');
  await expect(app.layer('Pinned: GOGC=100')).toBeVisible();
  await expect(app.tile('Cycles')).toContainText(`pinned ${cycles}`);
  await app.click('Unpin');
  await expect(app.tile('Cycles')).not.toContainText('pinned');
});

test('export a report and open it, offline and without scripts', async ({ app, chromium }) => {
  await app.choose('Workload', 'leak-under-limit');
  await app.sees('out of memory at');
  await app.exported('report.html', 'HTML report');
  const context = await chromium.newContext({ javaScriptEnabled: false, offline: true });
  const report = await context.newPage();
  await report.goto(pathToFileURL(join(app.folder, 'report.html')).href);
  await expect(report.locator('.verdict')).toContainText('out of memory at');
  await expect(report.getByRole('img', { name: 'Heap' })).toBeVisible();
  await expect(report.locator('pre').last()).toContainText('gclab run leak-under-limit');
  await context.close();

  expect(String(await app.exported('heap.svg', 'SVG', 'Save the Heap chart'))).toMatch(
    /^<svg xmlns.*Limit 112 MiB/s,
  );
  expect(String((await app.exported('heap.png', 'PNG', 'Save the Heap chart')).subarray(1, 4))).toBe('PNG');
  await app.exported('run.json', 'JSON');
  await app.open(join(app.folder, 'run.json'));
  await expect(app.page.locator('.badge')).toHaveText('run 2');
});
