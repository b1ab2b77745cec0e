import { readFileSync } from 'node:fs';
import { Profile } from 'pprof-format';
import { expect, test } from 'vitest';
import { savingsModel } from '../../advise/savings-model';
import { fittedSubject, fitWorkload, predict } from '../../predict/from-run';
import { ProfileView } from '../../present/profile/view';
import { expectNear } from '../../testing';
import { seriesRun } from '../../testing/metrics';
import { readStackProfile } from '.';
import { sitesOf } from './heap-profile';

function changed(change) {
  const profile = Profile.decode(readFileSync('engine/evidence/profile/fixtures/allocs.pb'));
  change(profile);
  return readStackProfile('heap', profile.encode());
}

const whole = changed(() => undefined);
const ofStretch = changed((profile) => (profile.durationNanos = 30e9));
const inUseOnly = changed((profile) => {
  profile.sampleType.splice(0, 2);
  for (const { value } of profile.sample) value.splice(0, 2);
});

const run = seriesRun();
const model = savingsModel(fittedSubject(run, fitWorkload(run)));
const viewOf = (profile) => new ProfileView(profile, null, model);

test('a profile of a stretch of time tells neither what is live nor what RSS would be saved', () => {
  const view = viewOf(ofStretch);
  expect(view.measures).toEqual(['allocatedBytes', 'allocatedObjects']);
  expect(view.totals.allocatedBytes).toBe(viewOf(whole).totals.allocatedBytes);
  expect(view.sentences[0]).toMatch(/ were allocated in 30 s\.$/);
  const { gcCpuShare, rssBytes } = view.savingOf(view.totals);
  expectNear(gcCpuShare, model.gcCpuShares[0][0] / 2, 0.1);
  expect(rssBytes).toBeNull();
});

test('scaling its functions leaves the live heap as it was', () => {
  const profile = sitesOf(ofStretch);
  const [before, after] = [1, 0.5].map(
    (factor) => predict(run, {}, { profile, scales: profile.map(({ name }) => [name, factor]) }).summary,
  );
  expectNear(after.peakLiveBytes, before.peakLiveBytes, 0.05);
  expectNear(after.allocatedBytes / after.wallSeconds, before.allocatedBytes / before.wallSeconds / 2, 0.15);
});

test('a profile of only what is in use does not say that nothing was allocated', () => {
  const view = viewOf(inUseOnly);
  expect([view.measures, view.totals.liveBytes]).toEqual([
    ['liveBytes', 'liveObjects'],
    viewOf(whole).totals.liveBytes,
  ]);
  expect(view.sentences[0]).toMatch(/^[\d.]+ \w+ are live\.$/);
  expect(view.savingOf(view.totals)).toEqual({ gcCpuShare: null, rssBytes: expect.any(Number) });
  expect(() => sitesOf(inUseOnly)).toThrow('fetch /debug/pprof/allocs');
});

test('a difference has the measures that both profiles have', () => {
  expect(new ProfileView(whole, inUseOnly, null).totals).toMatchObject({ allocatedBytes: 0, liveBytes: 0 });
  expect(() => new ProfileView(ofStretch, inUseOnly, null)).toThrow('cannot be compared');
});

test('a profile of too many samples is refused before it is decoded', () => {
  const sample = [0x12, 2, 0x08, 1];
  const bytes = Uint8Array.from({ length: 500_001 * sample.length }, (_, at) => sample[at % sample.length]);
  expect(() => readStackProfile('many', bytes)).toThrow('500,001 samples, and the limit is 500,000');
});
