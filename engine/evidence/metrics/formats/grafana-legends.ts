// Grafana heads a column with its legend, which is the series' own name unless the dashboard gives it another.
import { knownMetric, type KnownMetric } from '../names';
import type { Labels } from '../scrape';
import { labelsIn, MAX_SERIES_CHARS } from './exposition';

export interface Legend {
  metric: KnownMetric;
  labels: Labels;
  /** Its cells are a counter's rise each second. */
  isRate: boolean;
}

/** Words that can mean only one metric. "heap" and "memory" alone can mean several. */
const PHRASES: [RegExp, string, isRate?: true][] = [
  [/\b(?:alloc(?:ation|ated)? rate|alloc(?:ation)?s? per second)\b/i, 'go_memstats_alloc_bytes_total', true],
  [/\b(?:next ?gc|(?:heap|gc) goal)\b/i, 'go_memstats_next_gc_bytes'],
  [/\b(?:live heap|heap live)\b/i, 'go_gc_heap_live_bytes'],
  [/\btotal ?alloc\b/i, 'go_memstats_alloc_bytes_total'],
  [/\bheap ?alloc(?:ated)?\b/i, 'go_memstats_heap_alloc_bytes'],
  [/^ *alloc$/i, 'go_memstats_heap_alloc_bytes'],
  [/^ *sys$/i, 'go_memstats_sys_bytes'],
  [/\bheap ?in ?use\b/i, 'go_memstats_heap_inuse_bytes'],
  [/\bheap ?idle\b/i, 'go_memstats_heap_idle_bytes'],
  [/\bheap ?released\b/i, 'go_memstats_heap_released_bytes'],
  [/\bheap ?objects\b/i, 'go_memstats_heap_objects'],
  [/\bstacks? ?in ?use\b/i, 'go_memstats_stack_inuse_bytes'],
  [/\bnum ?gc\b/i, 'go_gc_duration_seconds_count'],
  [/\b(?:rss|resident(?: memory)?)\b/i, 'process_resident_memory_bytes'],
  [/\bgoroutines\b/i, 'go_goroutines'],
  [/\bgogc\b/i, 'go_gc_gogc_percent'],
  [/\bgomemlimit\b/i, 'go_gc_gomemlimit_bytes'],
  [/\bgomaxprocs\b/i, 'go_sched_gomaxprocs_threads'],
];

/** What a legend has beside the metric is taken to name the pod. */
function restAsLabels(rest: string): Labels {
  const name = rest
    .replace(/\b(?:bytes|count)\b|\(\s*\)/gi, '')
    .replace(/^[\s\-–:,|/()]+|[\s\-–:,|/()]+$/g, '');
  return name ? { instance: name } : {};
}

/** A heading may name the unit of its plain cells, as in "heap alloc (MiB)". */
export function splitUnit(heading: string): { text: string; unit: string } {
  const [named = '', unit = ''] = /(?:[([]| in | )([kKMGT]i?B)(?:\/s)?(?:[)\]]|$)/.exec(heading) ?? [];
  return { text: heading.replace(named, '').trim(), unit };
}

export function readLegend(heading: string): Legend | null {
  if (heading.length > MAX_SERIES_CHARS / 4) return null;
  const { text } = splitUnit(heading);
  const rated = /^i?rate\((.*)\[[^\]]*\]\)$/.exec(text)?.[1];
  const series = rated ?? text;
  // A sum over pods, or any other function, is no figure of one process.
  if (/^\w+(?: (?:by|without) )?\(/.test(series)) return null;
  const braces = /\{.*\}/.exec(series)?.[0] ?? '';
  const [labels, words] = [labelsIn(braces), series.replace(braces, ' ')];
  const name = [labels.__name__ ?? '', ...(words.match(/[\w:]+/g) ?? [])].find(knownMetric);
  const respelt = knownMetric(words.trim().toLowerCase().replace(/\s+/g, '_'));
  if (!name && respelt && /^(?:go|process)[ _]/i.test(words))
    return { metric: respelt, labels, isRate: Boolean(rated) };
  const named = name && knownMetric(name);
  if (named)
    return {
      metric: named,
      labels: braces ? labels : restAsLabels(words.replace(name, '')),
      isRate: Boolean(rated),
    };
  const spaced = words.replaceAll('_', ' ');
  const [phrase, meant = '', isRate = false] = PHRASES.find(([pattern]) => pattern.test(spaced)) ?? [];
  const metric = knownMetric(meant);
  if (!phrase || !metric) return null;
  return { metric, labels: braces ? labels : restAsLabels(spaced.replace(phrase, '')), isRate };
}
