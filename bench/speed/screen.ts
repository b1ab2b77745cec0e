import type { Page } from '@playwright/test';
import { join } from 'node:path';
import { launchBrowser } from '../../e2e/support/machine';
import { formatSeconds } from '../../engine/base/format';
import { median, percentile } from '../../engine/base/maths';
import type { Seconds } from '../../engine/base/units';
import { packRun } from '../../engine/run/pack';
import { Lab } from '../../main/lab/lab';
import { Store } from '../../main/store/store';
import { serve } from '../../main/web/server';
import { fillHistory, longRun } from './data';
import { type Benchmark, type Row, WORKER } from './measuring';

const FIRST_FIGURES = '.answer[role="status"]';
const FRESH_ANSWER = '[aria-label="Comparison"][aria-busy="false"]';
const HEAP_LINE = '[data-layer="Heap"]';

/** From the input event that `act` causes to the frame after `selector` appears or its drawing changes. */
async function latency(page: Page, selector: string, act: () => Promise<void>): Promise<Seconds> {
  const watch = await page.evaluateHandle((watched) => {
    const drawing = (): string | undefined => document.querySelector(watched)?.outerHTML;
    const before = drawing();
    let start = 0;
    for (const type of ['keydown', 'click'])
      addEventListener(type, (event) => (start ||= event.timeStamp), { capture: true, once: true });
    const done = new Promise<number>((resolve) => {
      const observer = new MutationObserver(() => {
        if (!drawing() || drawing() === before) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve((performance.now() - start) / 1000)));
      });
      observer.observe(document.body, { subtree: true, childList: true, attributes: true });
    });
    return { done };
  }, selector);
  await act();
  return watch.evaluate(({ done }) => done);
}

async function sliderRow(page: Page, work: string): Promise<Row> {
  const slider = page.getByRole('slider', { name: 'GOGC' });
  const all = [];
  for (const key of ['ArrowRight', 'ArrowLeft', 'ArrowLeft', 'ArrowRight'].flatMap((each) =>
    Array<string>(6).fill(each),
  )) {
    all.push(await latency(page, HEAP_LINE, () => slider.press(key)));
  }
  const [seconds, slow] = [median(all), percentile(all, 0.9)];
  return {
    work,
    target: 'under 100 ms',
    measured: `${formatSeconds(seconds)}; 90th percentile ${formatSeconds(slow)}`,
    met: slow < 0.1,
    seconds,
  };
}

export const screenSpeed: Benchmark = async (scale, folder) => {
  const browser = await launchBrowser();
  if (!browser) throw new Error('no Chromium was found; set CHROMIUM to one');
  const database = join(folder, 'screen.db');
  fillHistory(database, 10_000 * scale);
  const lab = new Lab({ database, workerFile: WORKER, interactive: true });
  await lab.importFrom({ path: 'bench/truth/gofmt/gogc-100.log' }, {}, 'a log');
  const store = new Store(database);
  store.save([packRun(longRun(100_000 * scale))]);
  store.close();
  const served = await serve(lab, 'out/renderer', 0);
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  await page.goto(served.url);
  await page.locator(HEAP_LINE).waitFor();
  const click = (name: string) => (): Promise<void> =>
    page.getByRole('button', { name, exact: true }).click();

  const onPreset = await sliderRow(page, 'slider to redrawn chart, on api-server');
  const [modes, answers]: Seconds[][] = [[], []];
  for (let round = 0; round < 5; round++) {
    // A new GOGC each time, so that the last comparison cannot be shown again.
    const slider = page.getByRole('slider', { name: 'GOGC' });
    await latency(page, HEAP_LINE, () => slider.press(round % 2 ? 'ArrowLeft' : 'ArrowRight'));
    const opened = performance.now();
    modes.push(await latency(page, FIRST_FIGURES, click('Compare')));
    await page.locator(FRESH_ANSWER).waitFor();
    answers.push((performance.now() - opened) / 1000);
    await click('Lab')();
  }
  const history = await latency(page, 'table.history', click('History'));
  await click('a log')();
  await page.getByText('Recorded with').waitFor();
  const onLog = await sliderRow(page, 'slider to redrawn chart, over a log of 79 cycles');
  await click('History')();
  const opening = await latency(page, HEAP_LINE, click('long'));
  await browser.close();
  await served.close();
  await lab.close();
  return [
    onPreset,
    onLog,
    {
      work: 'opening Compare on four arms of api-server, to their first figures',
      target: 'under 300 ms',
      measured: `${formatSeconds(median(modes))}; ${formatSeconds(modes[0])} the first time; ${formatSeconds(median(answers))} to the answer from all 24 runs`,
      met: Math.max(modes[0], median(modes)) < 0.3,
      seconds: median(modes),
    },
    {
      work: 'opening a run of 100,000 cycles',
      target: 'under 1 s',
      measured: formatSeconds(opening),
      met: opening < 1,
      seconds: opening,
    },
    {
      work: 'showing a history of 10,000 runs',
      target: 'under 200 ms',
      measured: formatSeconds(history),
      met: history < 0.2,
      seconds: history,
    },
  ];
};
