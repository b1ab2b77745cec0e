import { type Entry, inside } from './entry';

export type Field = [name: string, value: string];

const MESSAGE = /^(log|message|msg|textpayload|line|logline|body|content|text|raw|logmessage|logentry)$/;
const STAMP = /^(time|timestamp|ts|date|datetime|realtimetimestamp|timegenerated|tsns)$/;
const SOURCE =
  /^(pod|podname|podid|container|containername|containerid|host|hostname|instance|instanceid|pid|logstream|logstreamname|service|servicename|app|unit|systemdunit|task|taskid|dyno|replica|node|nodename)$/;
/** A field that holds this is the message, whatever its name. */
const CYCLE_TEXT = /\bgc ?#?\d+(?: @|\()|GC forced|ms clock|MB goal/;

/** `resource.labels.pod_name` and `@podName` are both `podname`, and so is `kubernetes.pod.name`. */
function plain(name: string): string {
  const steps = name.toLowerCase().split('.');
  const kept = /^(name|id)$/.test(steps[steps.length - 1]) ? steps.slice(-2) : steps.slice(-1);
  return kept.join('').replace(/[^a-z]/g, '');
}

export function isMessageField(name: string): boolean {
  return MESSAGE.test(plain(name));
}

/** The entry with the source and the timestamp that these fields give. */
export function describedBy(outer: Entry, fields: Field[]): Entry {
  const sources = fields.filter(([name]) => SOURCE.test(plain(name))).sort(([a], [b]) => (a < b ? -1 : 1));
  const stamp = fields.find(([name]) => STAMP.test(plain(name)))?.[1];
  return inside(outer, outer.text, [...new Set(sources.map(([, value]) => value))].join(' '), stamp);
}

/** The lines in a record's message. */
export function messageLines(outer: Entry, fields: Field[]): Entry[] {
  const message =
    fields.find(([, value]) => CYCLE_TEXT.test(value)) ?? fields.find(([name]) => isMessageField(name));
  if (!message) return [];
  const record = describedBy(outer, fields);
  return message[1]
    .replace(/\r?\n$/, '')
    .split(/\r?\n/)
    .map((text) => ({ ...record, text }));
}
