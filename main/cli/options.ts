import { type Command, Option } from 'commander';
import { COLLECTOR_IDS } from '../../engine/collector/modes';
import { InputError } from '../../engine/errors';
import { parseWholeNumber } from '../../engine/quantities';
import {
  definedSettings,
  parseChoice,
  parseCollector,
  parseGogc,
  parseGomaxprocs,
  parseGomemlimit,
  type Settings,
  settingsSchema,
} from '../../engine/settings';

/** An option whose parser's complaint is given with the flag's name. */
export function option<Value>(
  flags: string,
  description: string,
  parse: (text: string, earlier: Value | undefined) => Value,
): Option {
  const made = new Option(flags, description);
  return made.argParser<Value | undefined>((text, earlier) => {
    try {
      return parse(text, earlier);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${made.long}: ${error.message}`) : error;
    }
  });
}

export function choiceOption(flag: string, description: string, choices: readonly string[]): Option {
  return option(`${flag} <${choices.join('|')}>`, description, (text) => parseChoice(text, choices));
}

export function parseId(text: string): number {
  if (!/^#?[1-9]\d{0,14}$/.test(text))
    throw new InputError(`"${text}" is not a run's id; \`gclab list\` shows them`);
  return Number(text.replace('#', ''));
}

export function withOptions(command: Command, ...options: Option[]): Command {
  return options.reduce((built, each) => built.addOption(each), command);
}

export const collectorOption = (): Option =>
  option('--collector <id>', `${COLLECTOR_IDS.join(', ')} (default: go1.26)`, parseCollector);

/** The switches that change how marking works. */
export const markingOptions = (): Option[] => [
  option('--gcstoptheworld <0|1|2>', 'stop the program for marking (1), and for sweeping too (2)', (text) =>
    parseWholeNumber(text, 0, 2),
  ),
  choiceOption('--hybrid-barrier', 'which form of the hybrid barrier', ['shipped', 'designed']),
];

export const switchOptions = (): Option[] => [
  ...markingOptions(),
  new Option('--soft-goal', "Go 1.10's soft and hard goals, on go1.8"),
];

export const settingOptions = (): Option[] => [
  collectorOption(),
  option('--gogc <n|off>', 'GOGC', parseGogc),
  option('--gomemlimit <size|off>', 'GOMEMLIMIT, such as 2GiB', parseGomemlimit),
  option('--gomaxprocs <n>', 'GOMAXPROCS', parseGomaxprocs),
  ...switchOptions(),
];

/** The settings among a command's options. */
export function chosenSettings(options: Partial<Settings>): Partial<Settings> {
  return definedSettings(
    Object.fromEntries(Object.entries(options).filter(([key]) => key in settingsSchema.shape)),
  );
}

function parseScale(text: string, earlier: [string, number][] = []): [string, number][] {
  const [, site, factor] = /^(.+)=(\d*\.?\d+)$/.exec(text) ?? [];
  if (!site || Number(factor) > 1000)
    throw new InputError(`"${text}" is not SITE=FACTOR, such as main.decode=0.5`);
  return [...earlier, [site, Number(factor)]];
}

export interface LogOptions {
  recordedGogc?: Settings['gogc'];
  recordedGomemlimit?: Settings['gomemlimit'];
  recordedCollector?: Settings['collector'];
  process?: number;
  profile?: string;
  scale?: [string, number][];
}

export const logOptions = (): Option[] => [
  option('--recorded-gogc <n|off>', "the log's GOGC, if the inferred one is wrong", parseGogc),
  option('--recorded-gomemlimit <size|off>', "the log's GOMEMLIMIT", parseGomemlimit),
  option('--recorded-collector <id>', "the log's collector, to predict an upgrade", parseCollector),
  option('--process <n>', 'which process of the log (default: the one that allocated most)', (text) =>
    parseWholeNumber(text, 1, 1e6),
  ),
  new Option('--profile <file>', 'a pprof allocs or heap profile of the same program'),
  option('--scale <site=factor>', "multiply a site's allocation; may be repeated", parseScale),
];
