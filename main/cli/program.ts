import { Command, CommanderError, Option } from 'commander';
import { BUDGET_PARSERS, parseTrialDuration } from '../../engine/advise/budget';
import { InputError, messageOf } from '../../engine/base/errors';
import { LIMITS } from '../../engine/base/limits';
import { parsePercent, parseWholeNumber } from '../../engine/base/quantities';
import { suggestion } from '../../engine/base/suggest';
import { AXIS_PARSERS } from '../../engine/run/axes';
import { BARRIER_IDS } from '../../engine/run/modes';
import { type Stored, unpacked } from '../../engine/run/pack';
import { ENGINE_CHOICES, MAX_SEED } from '../../engine/simulate/choices';
import { version } from '../../package.json';
import { REPORT_FORMATS, SORT_KEYS } from '../../preload/choices';
import { durationWithin, parseWatchTime } from '../../preload/remote-options';
import { failureOf, NotSaved } from '../lab/failure';
import { codeOf } from '../system/files';
import {
  choiceOption,
  logOptions,
  option,
  remoteOptions,
  settingOptions,
  sweepOptions,
  withOptions,
} from './options';
import { EXIT, type GlobalOptions, Session } from './session';
import { warn } from './terminal';

/** A command gets its arguments and then its options, and may return an exit status. */
type Handler = (session: Session, ...values: never[]) => Promise<number | void>;

const whole =
  (low: number, high: number) =>
  (text: string): number =>
    parseWholeNumber(text, low, high);
const nameOption = (): Option => new Option('--name <text>', 'the name to store it under');
const engineOptions = (): Option[] => [
  choiceOption('--engine', 'auto takes the object engine if it would finish in seconds', ENGINE_CHOICES),
  option('--seed <n>', 'the seed of the object engine (default: 1)', whole(0, MAX_SEED)),
];

/** The work was done but the store failed, so the result is printed before the error. */
async function printUnsaved(session: Session, unsaved: Stored[]): Promise<void> {
  const { describe, paragraphs } = await import('./describe');
  const items = unsaved.map(unpacked);
  session.answer(items.length === 1 ? items[0] : { runs: items }, () => paragraphs(...items.map(describe)));
}

function buildProgram(): Command {
  const program = new Command('gclab')
    .description("Tune and profile Go's garbage collector. With no command, it opens the app.")
    .version(version)
    .option('--db <file>', "the database (default: $GCLAB_DB, else one in the user's data folder)")
    .option('--json', 'print one JSON value on stdout')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      outputError: (text) =>
        warn(
          text
            .replace(/^error: /, '')
            .trim()
            .replaceAll('\n', ' '),
        ),
    })
    .helpCommand(true)
    .exitOverride();

  // Each command's code is loaded only when it runs, which keeps the quick ones quick.
  const act = (command: Command, load: () => Promise<Handler>, interactive = false): void => {
    command.action(async (...values: unknown[]) => {
      const session = new Session(program.opts<GlobalOptions>(), interactive);
      try {
        process.exitCode = (await (await load())(session, ...(values as never[]))) ?? EXIT.done;
      } catch (error) {
        if (error instanceof NotSaved) await printUnsaved(session, error.unsaved as Stored[]);
        throw error;
      } finally {
        await session.lab.close();
      }
    });
  };
  const add = (
    usage: string,
    description: string,
    options: Option[],
    load: () => Promise<Handler>,
    interactive = false,
  ): void =>
    act(
      withOptions(program.command(usage).description(description).allowExcessArguments(false), ...options),
      load,
      interactive,
    );
  const running = (): Promise<typeof import('./commands/running')> => import('./commands/running');
  const realGo = (): Promise<typeof import('./commands/real-go')> => import('./commands/real-go');
  const tuning = (): Promise<typeof import('./commands/tuning')> => import('./commands/tuning');
  const history = (): Promise<typeof import('./commands/history')> => import('./commands/history');
  const results = (): Promise<typeof import('./commands/results')> => import('./commands/results');
  const app = (): Promise<typeof import('./commands/app')> => import('./commands/app');
  const remote = (): Promise<typeof import('./commands/remote')> => import('./commands/remote');

  add(
    'watch <url>',
    'sample a running program by its /metrics, /debug/vars or /debug/pprof: gclab watch localhost:6060',
    [
      option('--duration <time>', 'how long (default: 30s); Ctrl-C ends it sooner', parseWatchTime),
      option('--interval <time>', 'between two samples (default: 1s)', parseWatchTime),
      new Option('--no-trace', 'take no execution trace'),
      new Option('--no-profile', 'take no allocation profile'),
      ...remoteOptions(),
      nameOption(),
    ],
    async () => (await remote()).watch,
  );
  add(
    'query <url>',
    "read a service's metrics from Prometheus; GCLAB_PROMETHEUS_TOKEN is sent as a bearer token",
    [
      new Option('--selector <labels>', `the service's labels, such as '{job="api"}'`).makeOptionMandatory(),
      option('--last <time>', 'how far back (default: 24h)', durationWithin(1, LIMITS.querySeconds)),
      option(
        '--step <time>',
        'between two points (default: 15s for a day)',
        durationWithin(1, LIMITS.querySeconds),
      ),
      ...remoteOptions(),
    ],
    async () => (await remote()).query,
  );
  add(
    'profile <file>',
    "show the functions of a heap, allocs or CPU profile, or of a watched run's",
    [
      new Option(
        '--run <source>',
        'evidence of the same program, to predict what halving each function would save',
      ),
      new Option('--base <file>', 'show the difference from this profile'),
      new Option('--live', 'sort by what is live, not by what was allocated'),
      new Option('--cum', 'count each function with all that it calls'),
      new Option('--search <text>', 'only functions with this in their names'),
      option('--top <n>', 'how many (default: 20, or all with --json)', whole(1, 1e9)),
      new Option('--out <file>', 'also write a report with the flame graph, as HTML or .md'),
      ...logOptions().filter(({ long }) => /^--recorded-(?!p\d)/.test(long ?? '')),
    ],
    async () => (await import('./commands/profile')).profile,
  );
  add(
    'run <workload>',
    'simulate a preset, a YAML or JSON workload, or a stored run again',
    [
      ...settingOptions(),
      ...engineOptions(),
      nameOption(),
      new Option('--gctrace', "print the cycles in Go's own format"),
    ],
    async () => (await running()).run,
  );
  add(
    'import <files...>',
    'read metrics, a MemStats, an execution trace, a gctrace log or a JSON export (- is stdin)',
    [nameOption()],
    async () => (await running()).importLog,
  );
  add(
    'predict <evidence>',
    'predict other settings from metrics, a trace, a log or an imported run',
    [
      ...settingOptions(),
      ...logOptions(),
      nameOption(),
      new Option('--save-workload <file>', 'write the fitted workload'),
    ],
    async () => (await running()).predict,
  );
  add(
    'sweep <source>',
    'try a grid of settings on a workload, evidence or a stored run',
    [
      ...sweepOptions(),
      option(
        '--max-memory <size>',
        "the container's memory; a point that passes it is out of memory",
        BUDGET_PARSERS.maxMemoryBytes,
      ),
      ...logOptions(),
      nameOption(),
    ],
    async () => (await tuning()).sweep,
  );
  add(
    'tune <source...>',
    "recommend GOGC and GOMEMLIMIT; the settings given are taken as today's",
    [
      option('--max-memory <size>', "the container's memory, such as 2GiB", BUDGET_PARSERS.maxMemoryBytes),
      option(
        '--max-gc-cpu <percent>',
        'the most that GC may take of all processors or of the quota, such as 5%',
        BUDGET_PARSERS.maxGcCpuShare,
      ),
      option(
        '--max-pause <duration>',
        'the longest pause allowed, such as 1ms',
        BUDGET_PARSERS.maxPauseSeconds,
      ),
      option(
        '--max-p99 <duration>',
        'the most that p99 latency may be, such as 20ms',
        BUDGET_PARSERS.maxP99Seconds,
      ),
      option(
        '--stress <percent>',
        'test with this much more live heap, allocation and goroutines (default: 25%)',
        BUDGET_PARSERS.stress,
      ),
      option(
        '--reserve <size>',
        'memory that Go does not count (default: what the evidence shows, and at least 5%)',
        BUDGET_PARSERS.reserveBytes,
      ),
      new Option(
        '--verify',
        'run a program, up to five times, to prove the advice: gclab tune --max-memory 1Gi --verify -- ./server',
      ),
      new Option('--out <file>', 'also write the advice as a report to send on, as HTML or .md'),
      option('--duration <time>', 'with --verify, stop each run after this long', parseTrialDuration),
      ...settingOptions(),
      ...logOptions(),
    ],
    async () => (await tuning()).tune,
  );
  add(
    'compare <ids...>',
    'compare 2 to 8 stored runs or files of evidence, or one workload under several collectors',
    [
      option(
        '--collector <list>',
        'run one workload under each of these, and compare those',
        AXIS_PARSERS.collector,
      ),
      ...engineOptions(),
      ...logOptions(),
      new Option('--baseline <id>', 'the run to measure from (default: the first)'),
      option(
        '--max-regression <percent>',
        'exit 1 if GC CPU, peak heap, p99 or pauses are worse by more',
        parsePercent,
      ),
    ],
    async () => (await results()).compareRuns,
  );
  add(
    'check <scenario>',
    'search every interleaving of a scenario for a lost object',
    [
      ...settingOptions(['collector', 'gcstoptheworld', 'hybridBarrier']),
      choiceOption('--barrier', "replace the collector's barrier", BARRIER_IDS),
      new Option('--rescan', 'scan stacks again when marking ends'),
      new Option('--no-rescan', 'do not'),
      new Option('--snapshot', 'scan all stacks when marking starts'),
      new Option('--no-snapshot', 'do not'),
      option(
        '--max-states <n>',
        'stop after this many states (default: 1000000)',
        whole(1, LIMITS.checkerStates),
      ),
    ],
    async () => (await running()).checkScenario,
  );
  add(
    'record <command...>',
    'run a program with gctrace on, and store its cycles: gclab record -- ./server',
    settingOptions(),
    async () => (await realGo()).record,
  );
  add(
    'measure <workload>',
    'play a workload on real Go, beside its simulation',
    settingOptions(),
    async () => (await realGo()).measure,
  );
  add(
    'calibrate',
    "measure the cost model's constants on this machine's Go",
    [],
    async () => (await realGo()).calibrateCosts,
  );
  add(
    'list',
    'list the stored runs and sweeps',
    [
      new Option('--search <words>', 'only those with these words in their name, notes, kind or settings'),
      choiceOption('--sort', 'highest first (default: date)', SORT_KEYS),
      new Option('--ascending', 'lowest first'),
      option('--limit <n>', 'how many (default: 50, or all with --json)', whole(0, 1e9)),
    ],
    async () => (await history()).list,
  );
  add(
    'show <id>',
    'show a stored run or sweep',
    [
      option('--cycle <n>', 'explain one cycle', whole(0, Number.MAX_SAFE_INTEGER)),
      new Option('--gctrace', "print the cycles in Go's own format"),
      new Option('--workload', 'print its workload'),
    ],
    async () => (await results()).show,
  );
  add(
    'edit <id>',
    'rename or annotate a stored run',
    [nameOption(), new Option('--notes <text>', 'notes to keep with it')],
    async () => (await history()).edit,
  );
  add('delete <ids...>', 'delete stored runs', [], async () => (await history()).remove);
  add(
    'report <ids...>',
    'write a report on a run, a comparison of runs, or a sweep',
    [
      choiceOption('--format', "by default the file's extension, or html", REPORT_FORMATS),
      new Option('--out <file>', 'by default stdout'),
      new Option('--profile <file>', "add this profile's flame graph to the report on one run"),
    ],
    async () => (await results()).report,
  );
  add('presets', 'list the presets, scenarios and collectors', [], async () => (await running()).listShipped);
  add(
    'samples [folder]',
    'copy the recordings that the guides use (default: gclab-samples)',
    [],
    async () => (await import('./commands/samples')).copySamples,
  );
  add(
    'serve',
    'serve the app to a browser on this machine',
    [option('--port <n>', 'by default any free one', whole(0, 65535))],
    async () => (await app()).serveApp,
    true,
  );

  act(
    program.allowExcessArguments(),
    async () => {
      const [word] = program.args;
      if (word)
        throw new InputError(
          `unknown command "${word}"; ${suggestion(
            word,
            program.commands.map((command) => command.name()),
          )}`,
        );
      return (await app()).openApp;
    },
    true,
  );
  return program;
}

export async function main(argv: string[]): Promise<void> {
  // A reader such as `head` may stop early, which is no fault.
  process.stdout.on('error', (error) => {
    if (codeOf(error) === 'EPIPE') return;
    warn(`stdout: ${messageOf(error)}`);
    process.exitCode = EXIT.badInput;
  });
  try {
    await buildProgram().parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.badInput;
      return;
    }
    const { kind, message } = failureOf(error);
    warn(
      kind === 'bug'
        ? `this is a fault in GC Lab, not in your input: ${error instanceof Error ? error.stack : message}`
        : message,
    );
    process.exitCode = { input: EXIT.badInput, cancelled: EXIT.interrupted, bug: EXIT.bug }[kind];
  }
}
