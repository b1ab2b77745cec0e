import type { Seconds } from '../../base/units';
import type { Timeline } from '../../run/latency';
import type { Listener } from '../../runtime/scheduler/scheduler';

export interface SlowRequest {
  id: number;
  due: Seconds;
  answeredAt: Seconds;
}

/** A timeline shows this many times the request's own length on each side of it, and at most this many spans and Ps. */
const MARGIN = 0.75;
const MAX_SPANS = 4000;
const MAX_ROWS = 64;

/** `play` must repeat the episode in which the request was slow. */
export function timelineOf(
  cycle: number,
  procs: number,
  { id, due, answeredAt }: SlowRequest,
  play: (listener: Listener) => void,
): Timeline {
  const margin = (answeredAt - due) * MARGIN;
  const window: Timeline['window'] = [due - margin, answeredAt + margin];
  const spans: Timeline['spans'] = [];
  const latest = new Map<number, { span: Timeline['spans'][number]; id: number | undefined }>();
  play({
    answered: () => undefined,
    did(p, kind, request, from, to) {
      const activity = kind === 'request' && request?.id === id ? 'slow' : kind;
      if (to <= Math.max(from, window[0]) || from >= window[1] || (p >= MAX_ROWS && activity !== 'slow'))
        return;
      const last = latest.get(p);
      // Once there are many, requests that follow each other are drawn as one.
      const isSame =
        last?.span.activity === activity && (last.id === request?.id || spans.length > MAX_SPANS / 2);
      if (isSame && from - last.span.to < 1e-9) return void (last.span.to = Math.min(to, window[1]));
      if (spans.length >= MAX_SPANS) return void (window[1] = Math.min(window[1], from));
      const span = {
        p: Math.min(p, MAX_ROWS - 1),
        activity,
        from: Math.max(from, window[0]),
        to: Math.min(to, window[1]),
      };
      spans.push(span);
      latest.set(p, { span, id: request?.id });
    },
  });
  return { cycle, procs: Math.min(procs, MAX_ROWS), window, request: [due, answeredAt], spans };
}
