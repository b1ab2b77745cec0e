import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { globalAgent, type IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { formatBytes, formatCount, formatSeconds } from '../../engine/base/format';
import { sumOf } from '../../engine/base/maths';
import { MiB, type Seconds } from '../../engine/base/units';
import { Lab } from '../../main/lab/lab';
import { type MadePod, podsOf, startFilled } from '../../main/remote/testing-fleet';
import { isInstalled } from '../../main/remote/testing-store';
import { type Benchmark, timed, times, WORKER } from './measuring';

const SERVICES = 200;
const PODS = 10;
const STEP: Seconds = 60;
const RANGES: Seconds[] = [1800, 18_000];
/** `query` is timed on this many services, and taken to need as long for each of the rest. */
const QUERIED = 5;
const REPLIES = 'http.client.response.finish';

/** Each service has a heap, a load and a container of its own, and its pods differ a little. */
function fleet(services: number): MadePod[] {
  return Array.from({ length: services }, (_, index) => {
    const live = (20 + ((index * 37) % 400)) * MiB;
    const rate = (5 + ((index * 53) % 300)) * MiB;
    const each = { limit: 512 * MiB * (1 + (index % 6)), markSecondsPerMiB: index % 2 ? 0.001 : undefined };
    return podsOf(`service${index}`, PODS, each).map((pod, number) => ({
      ...pod,
      live: live * (1 + number / 50),
      rate: (moment: number) => rate * (1 + 0.3 * Math.sin(20 * moment + number)),
    }));
  }).flat();
}

/** How many requests the work makes of any server, and how many bytes it is sent. */
async function traffic(
  work: () => Promise<unknown>,
): Promise<{ seconds: Seconds; requests: number; bytes: number }> {
  const sockets = new Set<Socket>();
  let requests = 0;
  const count = (message: unknown): void => {
    requests++;
    sockets.add((message as { response: IncomingMessage }).response.socket);
  };
  // A connection that is kept from earlier work would bring its count with it.
  globalAgent.destroy();
  subscribe(REPLIES, count);
  const seconds = await timed(work).finally(() => unsubscribe(REPLIES, count));
  return { seconds, requests, bytes: sumOf([...sockets], ({ bytesRead }) => bytesRead) };
}

export const surveySpeed: Benchmark = async (scale, folder) => {
  if (!isInstalled('prometheus')) {
    console.error('  left out, since Prometheus is not installed');
    return [];
  }
  // The row has its own tenfold steps, in services and in samples.
  if (scale > 1) return [];
  const [short, long] = RANGES;
  const { url, stop } = await startFilled('prometheus', folder, fleet(SERVICES), {
    seconds: long,
    step: STEP,
  });
  const open = (): Lab =>
    new Lab({ database: join(folder, 'survey.db'), workerFile: WORKER, interactive: true });
  const measured = async (work: (lab: Lab) => Promise<unknown>): ReturnType<typeof traffic> => {
    const lab = open();
    return traffic(() => work(lab)).finally(() => lab.close());
  };
  const survey = (selector: string, lastSeconds: Seconds): ReturnType<typeof traffic> =>
    measured((lab) => lab.survey({ url, selector, lastSeconds, headers: [] }));
  try {
    const [few, brief, whole] = [
      await survey('job=~"service[0-9]*0"', long),
      await survey('', short),
      await survey('', long),
    ];
    const queried = await measured(async (lab) => {
      for (let index = 0; index < QUERIED; index++) {
        const request = {
          url,
          selector: `job="service${index}"`,
          lastSeconds: long,
          stepSeconds: STEP,
          headers: [],
        };
        const [run, ...runs] = (await lab.query(request)).runs;
        const { subject } = await lab.fitRun({ run, recorded: {} });
        await lab.tuneWith({ subject, budget: {}, peers: { runs, facts: { recorded: {} } } });
      }
    });
    const inTurn = (queried.seconds * SERVICES) / QUERIED;
    const [growth, byServices] = [whole.seconds / brief.seconds, whole.seconds / few.seconds];
    return [
      {
        work: `a survey of ${SERVICES} services of ${PODS} pods, over five hours`,
        target: 'at most 2× the time of a tenth of the samples, and 10× that of a tenth of the services',
        measured: `${formatSeconds(whole.seconds)}, ${times(growth)} and ${times(byServices)}; ${times(inTurn / whole.seconds)} faster than \`query\` on each; ${formatCount(whole.requests)} requests, ${formatBytes(whole.bytes)}, ${times(whole.bytes / brief.bytes)} that of a tenth of the samples`,
        met: growth <= 2 && byServices <= 10,
        seconds: whole.seconds,
      },
    ];
  } finally {
    await stop();
  }
};
