import { detectEncoding } from './text';

export type FileKind = 'workload' | 'scenario' | 'profile' | 'log' | 'export' | 'other';

const EXPORT =
  /^\s*\{\s*(?:"gclabExport"|(?:"runs"\s*:\s*\[\s*\{\s*)?"id"\s*:\s*\w+\s*,\s*"kind"\s*:\s*"(?:sweep|simulated|predicted|imported|recorded)")/;

/** What a file seems to be, by its start and then by its name. What `--json` prints counts as an export. */
export function sniff(name: string, start: string): FileKind {
  if (EXPORT.test(start)) return 'export';
  if (/^[ \t]*phases[ \t]*:|"phases"\s*:/m.test(start)) return 'workload';
  if (/\bgc ?#?\d+(?: @\d|\(\d+\):)/.test(start)) return 'log';
  if (/\.ya?ml$/i.test(name)) return 'workload';
  if (/\.scenario$/i.test(name) || /^(?:goroutine \w+\s*$|object \w+ *\{)/m.test(start)) return 'scenario';
  return /\.(?:p?prof|pb)(?:\.gz)?$|^(?:allocs|heap)$/i.test(name) ? 'profile' : 'other';
}

export function sniffBytes(name: string, start: Uint8Array): FileKind {
  return sniff(name, new TextDecoder(detectEncoding(start)).decode(start));
}
