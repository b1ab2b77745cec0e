import { z } from 'zod';
import { InputError } from '../base/errors';
import { UNKNOWN } from '../base/format';
import { keysOf, recordOf } from '../base/records';
import { movesGogc } from '../policy';
import { MODES } from './modes';
import { type Setting, SETTINGS } from './setting-table';

export type SettingKey = keyof typeof SETTINGS;
export type Settings = { [Key in SettingKey]: (typeof SETTINGS)[Key]['default'] };
/** A log does not print its settings, so any may be unknown. */
export type KnownSettings = { [Key in SettingKey]: Settings[Key] | null };
export type SettingValue = Settings[SettingKey];

export const SETTING_KEYS = keysOf(SETTINGS);

/** A setting's description, for code that treats all settings alike. */
export function settingOf(key: SettingKey): Setting<SettingValue> {
  return SETTINGS[key] as Setting<SettingValue>;
}

export const settingsSchema = z.strictObject(
  recordOf(SETTING_KEYS, (key) => settingOf(key).schema) as { [Key in SettingKey]: z.ZodType<Settings[Key]> },
);

export const knownSettingsSchema = z.object(
  recordOf(SETTING_KEYS, (key) => settingOf(key).schema.nullable()),
) as z.ZodType<KnownSettings>;

export const DEFAULT_SETTINGS = recordOf(SETTING_KEYS, (key) => settingOf(key).default) as Settings;
export const UNKNOWN_SETTINGS: KnownSettings = recordOf(SETTING_KEYS, () => null);

/** The entries that have a value, so that spreading them overrides nothing with a blank. */
export function definedSettings(settings: Partial<KnownSettings>): Partial<Settings> {
  return Object.fromEntries(
    Object.entries(settings).filter(([, value]) => value !== undefined && value !== null),
  );
}

function unsupportedKeys(settings: Settings): SettingKey[] {
  const mode = MODES[settings.collector];
  return SETTING_KEYS.filter(
    (key) => settings[key] !== DEFAULT_SETTINGS[key] && settingOf(key).lacking?.(mode),
  );
}

/** Why the chosen collector cannot honour these settings, or null when it can. */
export function unsupportedSetting(settings: Settings): string | null {
  const [key] = unsupportedKeys(settings);
  return key ? `${settings.collector} ${settingOf(key).lacking?.(MODES[settings.collector])}` : null;
}

/** The settings, with each one that their collector never had turned off. */
export function withoutUnsupported(chosen: Partial<Settings>): { settings: Settings; dropped: SettingKey[] } {
  const wanted = { ...DEFAULT_SETTINGS, ...chosen };
  const dropped = unsupportedKeys(wanted);
  return {
    settings: { ...wanted, ...recordOf(dropped, (key) => DEFAULT_SETTINGS[key]) } as Settings,
    dropped,
  };
}

/** Later layers override earlier ones, and all override the defaults. */
export function resolveSettings(...layers: Partial<KnownSettings>[]): Settings {
  const merged: unknown = Object.assign({}, DEFAULT_SETTINGS, ...layers.map(definedSettings));
  const { data: settings, error } = settingsSchema.safeParse(merged);
  if (!settings) throw new InputError(`bad settings: ${z.prettifyError(error)}`);
  const refusal = unsupportedSetting(settings);
  if (refusal) throw new InputError(refusal);
  return settings;
}

export function titleOf(key: SettingKey): string {
  return settingOf(key).title ?? settingOf(key).label;
}

/** The flag without its argument. */
export function flagOf(key: SettingKey): string {
  return settingOf(key).flag.split(' ')[0];
}

export function formatSetting(key: SettingKey, value: SettingValue | null): string {
  return value === null ? UNKNOWN : (settingOf(key).format?.(value) ?? String(value));
}

/** As in `GOGC=100`. A collector's id needs no label. */
export function assignmentOf(key: SettingKey, value: SettingValue | null): string {
  return `${key === 'collector' ? '' : `${settingOf(key).label}=`}${formatSetting(key, value)}`;
}

/** False for a rarely used switch that is at its default or unknown. */
export function isNotable(settings: KnownSettings, key: SettingKey): boolean {
  return settingOf(key).common ?? (settings[key] !== null && settings[key] !== DEFAULT_SETTINGS[key]);
}

function keysToMention(settings: KnownSettings): SettingKey[] {
  return SETTING_KEYS.filter((key) => settings[key] !== null && isNotable(settings, key));
}

/** The known settings on one line, such as `go1.26 GOGC=100 GOMEMLIMIT=off GOMAXPROCS=4`. */
export function describeSettings(settings: KnownSettings): string {
  return keysToMention(settings)
    .map((key) => assignmentOf(key, settings[key]))
    .join(' ');
}

/** The settings that are known to differ among these. */
export function differingKeys(all: KnownSettings[]): SettingKey[] {
  return SETTING_KEYS.filter((key) => new Set(all.flatMap((settings) => settings[key] ?? [])).size > 1);
}

/**
 * Those of `keys` that are worth a word, such as `go1.26 GOGC=100`. Ones that are off are named only if all are, and
 * there is no word for that.
 */
export function describeBy(settings: KnownSettings, keys: SettingKey[], allOff?: string): string {
  const isReplaced =
    settings.gogc === DEFAULT_SETTINGS.gogc && keys.includes('policy') && movesGogc(settings.policy);
  const known = keys.filter((key) => settings[key] !== null && !(key === 'gogc' && isReplaced));
  const on = known.filter(
    (key) => isNotable(settings, key) && (settings[key] !== 'off' || DEFAULT_SETTINGS[key] !== 'off'),
  );
  const describe = (some: SettingKey[]): string =>
    some.map((key) => assignmentOf(key, settings[key])).join(' ');
  return describe(on) || (allOff ?? describe(known));
}

/** The command-line flags that give these settings. */
export function settingsFlags(settings: KnownSettings): string[] {
  return keysToMention(settings).flatMap((key) =>
    settings[key] === true ? [flagOf(key)] : [flagOf(key), formatSetting(key, settings[key])],
  );
}

/** The CPU to be had, in cores. */
export function coresOf({ gomaxprocs, cpuQuota }: Pick<Settings, 'gomaxprocs' | 'cpuQuota'>): number {
  return cpuQuota === 'off' ? gomaxprocs : Math.min(gomaxprocs, cpuQuota);
}

/** cgroup_linux.go, adjustCgroupGOMAXPROCS: what Go 1.25 chooses under a quota, on a machine with enough processors. */
export function procsForQuota(cores: number): number {
  return Math.max(2, Math.ceil(cores));
}

/** GODEBUG's containermaxprocs is off by default in a module for an older Go, whichever release builds it. */
export const WHEN_GO_FOLLOWS_QUOTA = 'Go follows a quota by itself only if go.mod says go 1.25 or later.';

export function sameSettings(one: Settings, other: Settings): boolean {
  return SETTING_KEYS.every((key) => one[key] === other[key]);
}
