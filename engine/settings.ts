import { z } from 'zod';
import { COLLECTOR_IDS, type CollectorId, MODES } from './collector/modes';
import { InputError } from './errors';
import { goBytes, UNKNOWN } from './format';
import { LIMITS } from './limits';
import { parseBytes, parseWholeNumber } from './quantities';
import { suggestion } from './suggest';
import type { Bytes } from './units';

export const settingsSchema = z.strictObject({
  collector: z.enum(COLLECTOR_IDS),
  gogc: z.union([z.int().min(0).max(LIMITS.gogc), z.literal('off')]),
  /** In bytes. */
  gomemlimit: z.union([z.int().min(0), z.literal('off')]),
  gomaxprocs: z.int().min(1).max(LIMITS.gomaxprocs),
  gcstoptheworld: z.literal([0, 1, 2]),
  hybridBarrier: z.enum(['shipped', 'designed']),
  /** Go 1.10's soft and hard goals, on the `go1.8` collector. */
  softGoal: z.boolean(),
});

export type Settings = z.infer<typeof settingsSchema>;
export type Gogc = Settings['gogc'];
export type Gomemlimit = Settings['gomemlimit'];
/** A log does not print its settings, so any may be unknown. */
export type KnownSettings = { [Key in keyof Settings]: Settings[Key] | null };

export const DEFAULT_SETTINGS: Settings = {
  collector: 'go1.26',
  gogc: 100,
  gomemlimit: 'off',
  gomaxprocs: 4,
  gcstoptheworld: 0,
  hybridBarrier: 'shipped',
  softGoal: false,
};

/** The entries that have a value, so that spreading them overrides nothing with a blank. */
export function definedSettings(settings: Partial<KnownSettings>): Partial<Settings> {
  return Object.fromEntries(
    Object.entries(settings).filter(([, value]) => value !== undefined && value !== null),
  );
}

/** Why the chosen collector cannot honour these settings, or null when it can. */
export function unsupportedSetting(settings: Settings): string | null {
  const { collector } = settings;
  const mode = MODES[collector];
  if (settings.gomemlimit !== 'off' && !mode.limitHeadroom) {
    return `${collector} has no GOMEMLIMIT, which came with Go 1.19; turn the limit off or choose a later collector`;
  }
  if (settings.gcstoptheworld > 0 && !mode.concurrentMark) {
    return `${collector} has no gcstoptheworld: it always stops the world to mark`;
  }
  if (settings.hybridBarrier === 'designed' && mode.barrier !== 'hybrid') {
    return `${collector} has no hybrid barrier, which came with Go 1.8`;
  }
  if (settings.softGoal && !mode.softGoalPacing) {
    return `${collector} has no soft-goal switch; it belongs to go1.8`;
  }
  return null;
}

export function resolveSettings(...layers: Partial<KnownSettings>[]): Settings {
  const merged: unknown = Object.assign({}, DEFAULT_SETTINGS, ...layers.map(definedSettings));
  const { data: settings, error } = settingsSchema.safeParse(merged);
  if (!settings) throw new InputError(`bad settings: ${z.prettifyError(error)}`);
  const refusal = unsupportedSetting(settings);
  if (refusal) throw new InputError(refusal);
  return settings;
}

export function parseCollector(text: string): CollectorId {
  const collector = COLLECTOR_IDS.find((id) => id === text.trim());
  if (collector) return collector;
  throw new InputError(`there is no collector "${text}"; use one of ${COLLECTOR_IDS.join(', ')}`);
}

export function parseChoice<Choice extends string>(text: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((known) => known === text.trim());
  if (choice === undefined) throw new InputError(`"${text}" is not known; ${suggestion(text, choices)}`);
  return choice;
}

export function parseGogc(input: string): Gogc {
  const text = input.trim();
  // Go takes any negative GOGC as off.
  if (/^(off|-[1-9]\d*)$/i.test(text)) return 'off';
  if (!/^\d+$/.test(text))
    throw new InputError(`"${text}" is not a GOGC; write a whole number such as 100, or off`);
  return parseWholeNumber(text, 0, LIMITS.gogc);
}

export function parseGomemlimit(input: string): Gomemlimit {
  const text = input.trim();
  if (/^off$/i.test(text)) return 'off';
  const bytes: Bytes = parseBytes(text);
  if (!Number.isSafeInteger(Math.round(bytes)))
    throw new InputError(`"${text}" is too large; write off for no limit`);
  if (/^[\d_]*\./.test(text)) {
    throw new InputError(`Go takes only whole numbers in GOMEMLIMIT; write ${goBytes(Math.round(bytes))}`);
  }
  return Math.round(bytes);
}

export function parseGomaxprocs(text: string): number {
  return parseWholeNumber(text, 1, LIMITS.gomaxprocs);
}

export function formatGomemlimit(limit: Gomemlimit | null): string {
  return typeof limit === 'number' ? goBytes(limit) : (limit ?? UNKNOWN);
}

interface SettingText {
  key: keyof Settings;
  label: string;
  flag: string;
  value: string;
  /** False for a rarely used switch that is at its default or unknown. */
  notable: boolean;
}

export function settingTexts(settings: KnownSettings): SettingText[] {
  const text = (key: keyof Settings, label: string, flag: string, common: boolean): SettingText => ({
    key,
    label,
    flag,
    value: key === 'gomemlimit' ? formatGomemlimit(settings.gomemlimit) : String(settings[key] ?? UNKNOWN),
    notable: common || (settings[key] !== null && settings[key] !== DEFAULT_SETTINGS[key]),
  });
  return [
    text('collector', 'collector', '--collector', true),
    text('gogc', 'GOGC', '--gogc', true),
    text('gomemlimit', 'GOMEMLIMIT', '--gomemlimit', true),
    text('gomaxprocs', 'GOMAXPROCS', '--gomaxprocs', true),
    text('gcstoptheworld', 'gcstoptheworld', '--gcstoptheworld', false),
    text('hybridBarrier', 'hybrid-barrier', '--hybrid-barrier', false),
    text('softGoal', 'soft-goal', '--soft-goal', false),
  ];
}

/** The settings, with each one that their collector never had turned off. */
export function withoutUnsupported(chosen: Partial<Settings>): {
  settings: Settings;
  dropped: SettingText[];
} {
  const wanted = { ...DEFAULT_SETTINGS, ...chosen };
  const { collector } = wanted;
  const dropped = settingTexts(wanted).filter(({ key }) =>
    unsupportedSetting({ ...DEFAULT_SETTINGS, collector, [key]: wanted[key] }),
  );
  return {
    settings: { ...wanted, ...Object.fromEntries(dropped.map(({ key }) => [key, DEFAULT_SETTINGS[key]])) },
    dropped,
  };
}

/** The known settings on one line, such as `go1.26 GOGC=100 GOMEMLIMIT=off GOMAXPROCS=4`. */
export function describeSettings(settings: KnownSettings): string {
  return settingTexts(settings)
    .filter(({ key, notable }) => notable && settings[key] !== null)
    .map(({ key, label, value }) => (key === 'collector' ? value : `${label}=${value}`))
    .join(' ');
}

/** The command-line flags that give these settings. */
export function settingsFlags(settings: KnownSettings): string[] {
  return settingTexts(settings)
    .filter(({ key, notable }) => notable && settings[key] !== null)
    .flatMap(({ key, flag, value }) => (key === 'softGoal' ? [flag] : [flag, value]));
}
