// `npm run pictures` takes the manual's picture of each screen. PICTURES names another folder, and SCHEME may be dark.
import { resolve } from 'node:path';
import { SHOP, startFilled } from '../main/remote/testing-fleet';
import { expect, test } from './support/app';

const { PICTURES = 'docs/pictures', SCHEME = 'light' } = process.env;
const sample = (name) => resolve('examples/samples', name);

test('pictures', async ({ app }) => {
  const { page } = app;
  await page.emulateMedia({ colorScheme: SCHEME, reducedMotion: 'reduce' });
  const take = async (name) => {
    await page.mouse.move(0, 0);
    await page.evaluate(() => document.activeElement.blur());
    await expect(page.locator('.toast, .awaited')).toHaveCount(0);
    await page.screenshot({ path: `${PICTURES}/${name}.png` });
  };

  await app.click('New workload…');
  await app.field('Name').fill('checkout');
  await app.field('Requests a second').fill('3000');
  await app.field('Allocated for each request').fill('40KB');
  await app.field('Held, as in a cache').fill('600MiB');
  await app.field('Container, if any').fill('2GiB');
  await app.field('Cores').fill('4');
  await app.sees(/^At GOGC=100, over 150 s/);
  await take('new-workload');
  await app.click('Cancel');
  await app.click('Compare');
  await app.sees('At equal memory');
  await take('compare');
  await app.click('Tune');
  await app.sees('A higher GOGC buys');
  await take('tune');
  await app.click('Lab');
  await app.click('Pin');
  await app.field('GOGC').fill('200');
  await expect(app.layer('Pinned: GOGC=100')).toBeVisible();
  await take('lab');
  await app.tab('Latency');
  await app.click('Show a slow request');
  await app.sees('A request that took');
  await take('latency');
  await app.click('Close');
  await app.click('Run and store');
  await app.sees('Stored as run 1');

  await app.open(sample('policy.prom'));
  await app.sees('Recorded with');
  await app.tab('Findings');
  await take('memory');
  await app.open(sample('policy-range.json'));
  await app.sees('run 3');
  await app.sees('Recorded with');
  await app.click('Tune');
  await app.field('Container size').fill('512Mi');
  await app.click('Recommend');
  await app.sees(/^Use GOGC/);
  await take('advice');
  await app.open(sample('policy-allocs.pb.gz'));
  await app.sees('Halved: RSS');
  await take('profile');
  await app.click('Microscope');
  await page.getByRole('slider', { name: 'Step' }).press('End');
  await take('microscope');
  await app.click('Lab');
  await app.choose('Workload', 'leak-under-limit');
  await app.click('Run and store');
  await app.sees('Stored as run 5');
  await app.click('Compare');
  await app.click('Start from another');
  await page.getByRole('menuitem', { name: 'Is a ballast better' }).click();
  await app.click('Run and store');
  await app.sees('Stored as experiment');
  await app.click('History');
  await app.sees('6 entries');
  await take('history');
  const { url, stop } = await startFilled('prometheus', app.folder, SHOP, { seconds: 3600, step: 30 });
  try {
    await app.click('Survey');
    await app.field('Prometheus’s address').fill(url);
    await app.field('Last').fill('1h');
    await app.click('Find services');
    await app.click('Details of catalog');
    await take('survey');
  } finally {
    await stop();
  }
});
