import { resolve } from 'node:path';
import { expect, test } from './support/app';
import { misshapenText } from './support/misshapen';

const SIZES = [
  [960, 600],
  [1280, 800],
  [1600, 1000],
];
const HEAPS = {
  '3 MiB': ['200', '10KB', '1MiB', '64MiB', '1'],
  '30 GiB': ['50000', '40KB', '15GiB', '48GiB', '32'],
};
const FACTS = [
  'Requests a second',
  'Allocated for each request',
  'Held, as in a cache',
  'Container, if any',
  'Cores',
];

/** Gives the faults at each size. */
async function survey(app, where) {
  const faults = [];
  for (const [width, height] of SIZES) {
    await app.page.setViewportSize({ width, height });
    // Charts learn their size in one frame, and are drawn in the next.
    for (let frame = 0; frame < 4; frame++) await app.page.evaluate(() => new Promise(requestAnimationFrame));
    faults.push(...(await app.page.evaluate(misshapenText)).map((fault) => `${where} at ${width}: ${fault}`));
    if (process.env.LOOK) await app.page.screenshot({ path: `${process.env.LOOK}-${where}-${width}.png` });
  }
  return faults;
}

for (const [heap, facts] of Object.entries(HEAPS))
  test(`no text is cut off or overlaps, on any screen, with a heap of ${heap}`, async ({ app }) => {
    test.slow();
    const faults = [];
    const look = async (where) => faults.push(...(await survey(app, `${heap} ${where}`)));
    await app.click('New workload…');
    for (const [index, label] of FACTS.entries()) await app.field(label).fill(facts[index]);
    await expect(app.page.getByRole('dialog').getByRole('status')).toContainText(/^At GOGC=100, over/);
    await look('new workload');
    await app.click('Create');
    await expect(app.page).toHaveTitle(/my service/);
    await app.click('Pin');
    await app.field('GOGC').fill('150');
    await expect(app.tile('Peak heap')).toContainText('pinned');
    await look('Lab');
    await app.click('More charts');
    await app.tab('Edit workload');
    await look('editor');
    await app.click('Tune');
    await app.click('Recommend');
    await expect(app.page.locator('.verdict')).toBeVisible();
    await look('Tune');
    await app.click('Compare');
    await app.choose('Repeats', '1');
    await app.click('Run and store');
    await app.sees('Stored as experiment 2');
    await look('Compare');
    await app.click('History');
    await app.click('4 runs of 2');
    await expect(app.page.locator('tr.folded')).toHaveCount(4);
    await look('History');
    await app.click('Microscope');
    await look('Microscope');
    await app.open(resolve('examples/samples/policy-allocs.pb.gz'));
    await expect(app.page).toHaveTitle(/Profile/);
    await look('Profile');
    expect(faults).toEqual([]);
  });

test('no text is cut off or overlaps, from figures to their advice', async ({ app }) => {
  await app.click('Type in its figures');
  await app.field('RSS').fill('45GiB');
  await app.field('Cycles a minute').fill('12');
  const faults = await survey(app, 'figures');
  await app.click('Use these figures');
  await expect(app.tile('Peak RSS')).toContainText('today');
  faults.push(...(await survey(app, 'outlook')));
  await app.click('Tune');
  await app.field('Container size').fill('50GiB');
  await app.click('Recommend');
  await expect(app.page.locator('.verdict')).toBeVisible();
  expect([...faults, ...(await survey(app, 'advice'))]).toEqual([]);
});

test('the survey finds text that is cut off, and text that overlaps', async ({ app }) => {
  await app.page
    .locator('.tile')
    .first()
    .evaluate((tile) => (tile.style.translate = '110px'));
  await app.button('Open…').evaluate((button) => (button.style.translate = '2000px'));
  expect(await app.page.evaluate(misshapenText)).toEqual(
    expect.arrayContaining(['cut at the side: Open…', expect.stringMatching(/^overlap: .*Cycles/)]),
  );
});

test('the heap chart has the largest share of the window, and more once the details are folded', async ({
  app,
}) => {
  const share = () => app.page.locator('.chart.main').evaluate((chart) => chart.clientHeight / innerHeight);
  expect(await share()).toBeGreaterThan(0.5);
  await app.click('Details');
  await expect.poll(share).toBeGreaterThan(0.68);
});
