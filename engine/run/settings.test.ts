import { expect, test } from 'vitest';
import { GiB } from '../base/units';
import { DEFAULT_SETTINGS, formatSetting, SETTING_KEYS, settingOf, withoutUnsupported } from './settings';

test.each(SETTING_KEYS)(
  'every value that the control of %s offers is valid, and is read back from its text',
  (key) => {
    const { control, schema, parse } = settingOf(key);
    const values = control.steps ?? control.choices?.map(([value]) => value) ?? [true];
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
