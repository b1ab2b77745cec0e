import { expect, test } from './support/app';

test('the first launch shows a chart, and dragging GOGC moves the heap without storing anything', async ({
  app,
}) => {
  const { page } = app;
  const [cycles, peak, path] = [
    await app.figure('Cycles'),
    await app.figure('Peak heap'),
    await app.layer('Heap').getAttribute('d'),
  ];
  const thumb = await page.getByRole('slider', { name: 'GOGC' }).boundingBox();
  await page.mouse.move(thumb.x + 8, thumb.y + 8);
  await page.mouse.down();
  await page.mouse.move(thumb.x + 60, thumb.y + 8, { steps: 6 });
  await page.mouse.up();
  await expect.poll(() => app.figure('Peak heap')).toBeGreaterThan(peak * 1.4);
  expect(await app.figure('Cycles')).toBeLessThan(cycles);
  expect(await app.layer('Heap').getAttribute('d')).not.toBe(path);

  await app.field('GOMEMLIMIT').fill('2GB');
  await page.keyboard.press('Enter');
  await app.sees('write 2GiB');
  await app.field('GOMEMLIMIT').fill('200MiB');
  await expect(app.layer('Limit 200 MiB')).toBeAttached();
  await app.sees('GOMEMLIMIT, not GOGC, set the goal');
  await page.getByRole('slider', { name: 'GOMAXPROCS' }).press('ArrowLeft');
  await app.sees('GOMAXPROCS=3');
  await app.click('History');
  await app.sees('Nothing is stored yet');
});

test('a cycle is explained, the charts zoom together, and a term explains itself', async ({ app }) => {
  const { page } = app;
  await app.click('More charts');
  const plot = await page.locator('.plot-overlay').first().boundingBox();
  await page.mouse.click(plot.x + plot.width * 0.6, plot.y + 100);
  await expect(page.getByRole('region', { name: 'Explanation' })).toContainText(
    /Why gc \d+ started.*of roots\) × 100% =.*Background workers/,
  );
  const heading = await page.getByText(/Why gc \d+/).innerText();
  await page.keyboard.press('ArrowRight');
  await app.sees(`Why gc ${Number(/\d+/.exec(heading)) + 1} started`);

  const pauses = page.getByRole('img', { name: 'Pauses chart' }).locator('path').last();
  const stems = async () => (await pauses.getAttribute('d')).split('M').length;
  const before = await stems();
  await page.mouse.move(plot.x + plot.width * 0.5, plot.y + 100);
  await page.mouse.down();
  await page.mouse.move(plot.x + plot.width * 0.6, plot.y + 100);
  await page.mouse.up();
  await expect.poll(stems).toBeLessThan(before / 4);
  await app.click('Reset zoom');
  await expect.poll(stems).toBe(before);

  await app.tile('Peak memory').getByText('Peak memory').hover();
  await expect(page.getByRole('tooltip')).toContainText('All that GOMEMLIMIT counts');
});

test('a workload is edited in the form and as text, with errors in place, and saved', async ({ app }) => {
  const { page } = app;
  const peak = await app.figure('Peak heap');
  await app.tab('Edit workload');
  await app.field('Retain').last().fill('24M');
  await expect(app.field('Retain').last()).toHaveAccessibleDescription(/write 24MiB/);
  await app.field('Retain').last().fill('24MiB');
  await expect.poll(() => app.figure('Peak heap')).toBeLessThan(peak / 2);
  expect(String(await app.saved('mine.yaml', () => app.click('Save as…')))).toContain('retain: 24MiB');

  await page.getByRole('radio', { name: 'Text' }).click();
  await app.retype('Workload text', 'phases:\n  - duraton: 5s');
  await expect(page.getByRole('list', { name: 'Problems' })).toContainText(
    /Line 2: .*did you mean "duration"/,
  );
  await expect(page.locator('.cm-lintRange-error')).toHaveText('duraton: 5s');
  await app.sees('The chart is out of date');
});

test('a long run shows progress, and can be cancelled', async ({ app }) => {
  await app.open(
    app.write(
      'long.yaml',
      'phases: [{ duration: 1h, allocations: [{ rate: 100MiB/s, size: 64, retain: 64MiB }] }]',
    ),
  );
  await app.page.getByText('More settings').click();
  await app.choose('Engine', 'object');
  await app.click('Run and store');
  await expect(app.page.getByRole('progressbar')).toHaveAttribute('value', /^0\.\d/);
  await app.click('Cancel');
  await app.sees('Cancelled.');
  await expect(app.button('Run and store')).toBeEnabled();
});

test('a stored run has its profile, survives a restart, and is renamed, found and deleted', async ({
  app,
}) => {
  await app.choose('Workload', 'large-buffers');
  await app.click('Run and store');
  await app.sees('Simulated by the object engine');
  await app.tab('Allocation sites');
  await app.sees('copy-buffers');
  await app.tab('Size classes');
  await expect(app.page.getByRole('row', { name: /^256 B/ })).toContainText(/%$/);
  await app.tab('Pauses and utilisation');
  await expect(app.layer('With marking')).toBeVisible();
  const cycles = await app.figure('Cycles');

  await app.restart();
  await app.click('History');
  await app.click('Rename or annotate 1');
  await app.field('Name').fill('<b>bold</b>');
  await app.field('Notes').fill('before the upgrade');
  await app.click('Save');
  await app.page.getByRole('searchbox').fill('nothing like it');
  await app.sees('Nothing matches');
  await app.page.getByRole('searchbox').fill('upgrade');
  await app.click('<b>bold</b>');
  await expect(app.page.getByRole('heading', { level: 1 })).toHaveText('<b>bold</b>');
  expect(await app.figure('Cycles')).toBe(cycles);

  await app.click('History');
  await app.page.getByRole('searchbox').clear();
  await app.page.getByRole('checkbox', { name: 'Select 1' }).check();
  await app.click('Delete');
  await app.page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
  await app.sees('Nothing is stored yet');
});

test('a fault in a screen shows a way back', async ({ app }) => {
  await app.page.evaluate(() => {
    window.ResizeObserver = function () {
      throw new Error('broken on purpose');
    };
  });
  await app.tab('Pauses and utilisation');
  await app.sees('This screen ran into a fault');
  await app.click('Start afresh');
  await expect(app.layer('Heap')).toBeVisible();
  expect(app.complaints.splice(0).join()).toContain('broken on purpose');
});

test('an edited workload is still on offer after another is opened', async ({ app }) => {
  await app.tab('Edit workload');
  await app.page.getByText('Goroutines, globals').click();
  await app.field('Goroutines').fill('777');
  await app.tab('Settings');
  await app.choose('Workload', 'tiny-heap');
  await app.choose('Workload', 'api-server (edited)');
  await app.tab('Edit workload');
  await app.page.getByText('Goroutines, globals').click();
  await expect(app.field('Goroutines')).toHaveValue('777');
});

test('a policy moves GOGC on the heap chart, and gives the Go to paste', async ({ app }) => {
  const cycles = await app.figure('Cycles');
  await app.page.getByRole('combobox', { name: 'Policy' }).selectOption('tuner');
  await app.field('Target').fill('600MiB');
  await expect(app.layer('GOGC (right)')).toBeAttached();
  await expect.poll(() => app.figure('Cycles')).toBeLessThan(cycles / 2);
  await app.click('Go for this policy…');
  await app.sees('const size = 600 << 20');
  await app.click('Close');
  await app.page.getByRole('combobox', { name: 'Policy' }).selectOption('fixed');
  await expect(app.layer('GOGC (right)')).toHaveCount(0);
});
