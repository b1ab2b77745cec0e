import { recognisedReader } from './registry';

export type FileKind = 'workload' | 'experiment' | 'report' | 'scenario' | 'evidence' | 'export' | 'other';

const EXPORT =
  /^\s*\{\s*(?:"gclabExport"|(?:"runs"\s*:\s*\[\s*\{\s*)?"id"\s*:\s*\w+\s*,\s*"kind"\s*:\s*"(?:experiment|advice|sweep|simulated|predicted|imported|recorded)")/;

/** What a file seems to be, by its start and then by its name. What `--json` prints counts as an export. */
export function sniff(name: string, start: string): FileKind {
  if (EXPORT.test(start)) return 'export';
  if (/^\s*<!doctype html>[^]*<meta name="generator" content="GC Lab/i.test(start)) return 'report';
  // An experiment may hold a workload, so it is looked for first.
  if (
    /^(?:vary|arms|question|repeats|workload)[ \t]*:|^\s*\{[^]*"(?:vary|arms)"\s*:/m.test(start) &&
    !recognisedReader(start)
  )
    return 'experiment';
  if (/^[ \t]*phases[ \t]*:|"phases"\s*:/m.test(start)) return 'workload';
  if (recognisedReader(start)) return 'evidence';
  if (/\.ya?ml$/i.test(name)) return 'workload';
  if (/\.scenario$/i.test(name) || /^(?:goroutine \w+\s*$|object \w+ *\{)/m.test(start)) return 'scenario';
  return 'other';
}
