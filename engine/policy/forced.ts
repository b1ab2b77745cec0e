// The rule of OpenTelemetry's memory_limiter.
import type { Seconds } from '../base/units';
import type { PolicyKind } from './policy';

/** After a forced cycle, it lets this many looks go by. */
const REST: Seconds = 9;

export const forced: PolicyKind = {
  title: 'Forced cycles',
  about: `It looks each second, and calls runtime.GC() if the heap is over the threshold, at most every ${REST + 1} seconds`,
  sizeTitle: 'Threshold',
  firstSize: (peakHeapBytes) => 0.75 * peakHeapBytes,
  setsGogc: false,
  start(threshold) {
    let restsUntil = 0;
    return {
      everySecond({ seconds, objectBytes }) {
        if (objectBytes <= threshold || Math.floor(seconds) <= restsUntil) return null;
        restsUntil = Math.floor(seconds) + REST;
        return 'collect';
      },
    };
  },
  go: {
    leastMinor: 8,
    imports: ['runtime', 'time'],
    body: `go func() {
	var stats runtime.MemStats
	for {
		time.Sleep(time.Second)
		if runtime.ReadMemStats(&stats); stats.HeapAlloc > size {
			runtime.GC()
			time.Sleep(${REST} * time.Second)
		}
	}
}()`,
  },
};
