import { expect, test } from 'vitest';
import { GiB } from '../base/units';
import { POLICY_IDS, policyWith } from '../policy';
import { flow, steady } from '../testing';
import { gogcInEnvironment, parseGogc } from './go-values';
import { parseCollector } from './modes';
import {
  DEFAULT_SETTINGS,
  formatSetting,
  resolveSettings,
  SETTING_KEYS,
  settingOf,
  withoutUnsupported,
} from './settings';

test.each(SETTING_KEYS)(
  'every value that the control of %s offers is valid, and is read back from its text',
  (key) => {
    const { control, schema, parse } = settingOf(key);
    const others = key === 'policy' ? POLICY_IDS.map((id) => policyWith(id, GiB)) : [true];
    const values = control.steps ?? control.choices?.map(([value]) => value) ?? others;
    for (const value of values) expect(schema.parse(parse(formatSetting(key, value)))).toBe(value);
    expect(schema.parse(DEFAULT_SETTINGS[key])).toBe(DEFAULT_SETTINGS[key]);
  },
);

test('a collector drops just the settings that it never had', () => {
  const chosen = { gogc: 50, gomemlimit: GiB, gcstoptheworld: 1, softGoal: true };
  expect(withoutUnsupported({ ...chosen, collector: 'go1.8' }).dropped).toEqual(['gomemlimit']);
  expect(withoutUnsupported({ ...chosen, collector: 'go1.3' }).settings).toEqual({
    ...DEFAULT_SETTINGS,
    collector: 'go1.3',
    gogc: 50,
  });
});

test.each([
  ['go1.2', 'go1.1'],
  ['go1.5.4', 'go1.5'],
  ['go1.7.6', 'go1.6'],
  ['go1.11', 'go1.10'],
  ['1.18', 'go1.18'],
  ['go1.20', 'go1.20'],
  ['go1.21', 'go1.21'],
  ['go1.23.4', 'go1.24'],
  ['go1.25', 'go1.24'],
  ['go1.27rc1', 'go1.26'],
])('the release %s has the collector %s', (release, collector) =>
  expect(
    flow(steady({ phase: { duration: '1s' } }), { collector: parseCollector(release) }).settings.collector,
  ).toBe(collector),
);

test('Go 1.18 has no limit to advise', () =>
  expect(() => resolveSettings({ collector: 'go1.18', gomemlimit: GiB })).toThrow(/no GOMEMLIMIT/));

test('Go reads GOGC=OFF, and all else that it cannot read, as 100', () => {
  expect(['off', '-5', '50', 'OFF', '50%', ' 50', '9999999999'].map(gogcInEnvironment)).toEqual([
    'off',
    'off',
    50,
    100,
    100,
    100,
    100,
  ]);
  expect(() => parseGogc('OFF')).toThrow('Go reads "OFF" as 100');
});
