import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, SERVICE_LOG, test } from './support/app';

const verdictOf = (app) => app.page.locator('.verdict');

async function give(app, figures) {
  for (const [label, text] of Object.entries(figures)) await app.field(label).fill(text);
  await app.click('Use these figures');
  await expect(app.page.getByRole('dialog')).toBeHidden();
}

test('figures alone get advice, take one more figure, and outlast a restart', async ({ app }) => {
  await app.click('Type in its figures');
  await expect(app.button('Use these figures')).toBeDisabled();
  await give(app, { RSS: '450Mi', 'Cycles a minute': '440', 'GC CPU': '12%', GOMAXPROCS: '8' });
  await expect(app.tile('Peak RSS')).toContainText('today 450 MiB');
  await expect(app.field('GOMAXPROCS')).toHaveValue('8');
  await app.field('GOGC').fill('300');
  await expect.poll(() => app.figure('Cycles a minute')).toBeLessThan(220);

  await app.click('Tune');
  await app.field('Container size').fill('2Gi');
  await app.click('Recommend');
  const warning = app.page.getByRole('list', { name: 'Warnings' }).getByText('The live heap is not given');
  await expect(warning).toBeVisible();
  await app.click('Add or change a figure…');
  await expect(app.field('RSS')).toHaveValue('450Mi');
  await give(app, { 'Live heap': '200Mi' });
  await app.sees('Peak live heap 200 MiB, as given.');
  await app.click('Recommend');
  await expect(verdictOf(app)).toContainText(/Safe Use GOGC=\d+ GOMEMLIMIT=/);
  await expect(warning).toBeHidden();
  await app.sees('The live heap, 200 MiB at its highest');
  await expect(app.layer('Range')).toBeAttached();
  const footnotes = app.page.getByRole('list', { name: 'Footnotes' });
  await expect(footnotes).toBeHidden();
  await app.page.getByText('that would not change this advice').click();
  await expect(footnotes).toBeVisible();

  const advice = await verdictOf(app).textContent();
  await expect.poll(() => app.savedState()).toContain('"adviceId":2');
  await app.restart();
  await expect(verdictOf(app)).toHaveText(advice);
  await app.click('Recommend');
  await app.sees('advice 3');
  const [command] = /gclab tune .*/.exec(String(await app.exported('advice.md', /Markdown/)));
  expect(command).toBe(
    'gclab tune --recorded-rss 450MiB --recorded-live 200MiB --recorded-cycles 440/min --recorded-gc-cpu 12% --gomaxprocs 8 --max-memory 2GiB --stress 25%',
  );
  const printed = execFileSync(process.execPath, ['out/main/gclab.js', ...command.split(' ').slice(1)], {
    env: { ...process.env, GCLAB_DB: join(app.folder, 'other.db') },
  });
  expect(String(printed)).toContain(/GOGC=.*/.exec(advice)[0]);

  await app.choose('Workload', 'batch-job');
  await app.choose('Workload', 'Type in a dashboard’s figures…');
  await expect(app.field('Live heap')).toHaveValue('200Mi');
});

test('figures that contradict each other are refused, and stay to be mended', async ({ app }) => {
  await app.click('Tune');
  await app.click('type in its figures');
  await app.field('Live heap').fill('400Mi');
  await app.field('Heap goal').fill('200Mi');
  await app.click('Use these figures');
  await expect(app.page.getByRole('dialog').getByRole('alert')).toContainText('not swapped');
  await give(app, { 'Heap goal': '800Mi' });
  await app.field('Container size').fill('100Mi');
  await app.click('Recommend');
  await expect(verdictOf(app)).toHaveText('Nothing fits');
  await app.field('Container size').fill('4Gi');
  await app.field('Pause at most').fill('1ms');
  await app.click('Recommend');
  await expect(verdictOf(app)).toHaveText('Cannot tell');
});

test('a figure sharpens a log, and is kept with it', async ({ app }) => {
  await app.open(SERVICE_LOG);
  await app.page.getByText('Recorded with').click();
  await app.field('Its live heap').fill('100Mi');
  await app.sees('The recording misses that peak, and shows at most 36 MiB.');
  await app.field('GOGC').fill('200');
  await expect(app.tile('Peak heap')).toContainText('at peak');
  await expect(app.layer('Outlook, at peak')).toBeAttached();
  await expect.poll(() => app.savedState()).toContain('"gogc":200');
  await app.restart();
  await app.click('Tune');
  await app.page.getByText('Its other figures').click();
  await expect(app.field('Its live heap')).toHaveValue('100 MiB');
  await app.field('Container size').fill('1Gi');
  await app.field('Its GC CPU').fill('much');
  await expect(app.button('Recommend')).toBeDisabled();
  await app.field('Its GC CPU').fill('');
  await app.click('Recommend');
  await expect(verdictOf(app)).toBeVisible();
  expect(String(await app.exported('advice.md', /Markdown/))).toContain(
    'gclab tune gogc-100.log --recorded-live 100MiB',
  );
});

test('a state that was saved before there were figures still loads', async ({ app }) => {
  await app.field('GOGC').fill('150');
  await expect.poll(() => app.savedState()).toContain('"gogc":150');
  await app.carrier.stop();
  const state = JSON.parse(app.savedState());
  delete state.figures;
  delete state.lab.figures;
  app.savedState(JSON.stringify(state));
  await app.launch();
  await expect(app.field('GOGC')).toHaveValue('150');
  await expect(app.page.getByText('could not be read')).toHaveCount(0);
});
