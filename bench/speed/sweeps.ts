import { join } from 'node:path';
import { formatSeconds } from '../../engine/base/format';
import { median } from '../../engine/base/maths';
import { MiB, type Seconds } from '../../engine/base/units';
import { Lab } from '../../main/lab/lab';
import { service } from './engines';
import { type Benchmark, timed, times, WORKER } from './measuring';

/** The first sweep of a new lab, which starts its threads and compiles the engine, and then a second. */
async function sweepTwice(
  workload: object,
  scale: number,
  folder: string,
  threads: number,
): Promise<Seconds[]> {
  const subject = { name: 'service', workload: JSON.stringify(workload), basis: null, settings: {} };
  const gogc = Array.from({ length: 40 * scale }, (_, index) => 25 + Math.round((index * 20) / scale));
  const gomemlimit = [...Array.from({ length: 24 }, (_, index) => (448 + index * 64) * MiB), 'off' as const];
  const lab = new Lab({ database: join(folder, 'sweep.db'), workerFile: WORKER, interactive: true, threads });
  const sweep = (): Promise<Seconds> => timed(() => lab.sweep({ subject, axes: { gogc, gomemlimit } }));
  const seconds = [await sweep(), await sweep()];
  await lab.close();
  return seconds;
}

export const sweepSpeed: Benchmark = async (scale, folder) => {
  const rounds: Seconds[][][] = [];
  for (let round = 0; round < (scale > 1 ? 1 : 5); round++)
    rounds.push([
      await sweepTwice(service(600), scale, folder, 1),
      await sweepTwice(service(600), scale, folder, 2),
      await sweepTwice({ ...service(600), requests: '2000/s' }, scale, folder, 2),
    ]);
  const usual = (side: number, turn: number): Seconds => median(rounds.map((round) => round[side][turn]));
  const served = usual(2, 0);
  return [
    ...['1,000-point sweep of a ten-minute service, from cold', 'the same sweep again'].map((work, turn) => {
      const [one, two] = [usual(0, turn), usual(1, turn)];
      return {
        work,
        target: 'under 3 s; 1.6× faster on two workers',
        measured: `${formatSeconds(two)}, ${times(one / two)} faster than one worker's ${formatSeconds(one)}`,
        met: two < 3 && one / two >= 1.6,
        seconds: two,
      };
    }),
    {
      work: 'the same sweep with 2,000 requests a second, from cold',
      target: 'under 5 s',
      measured: `${formatSeconds(served)}, ${times(served / usual(1, 0))} the time without`,
      met: served < 5,
      seconds: served,
    },
  ];
};
