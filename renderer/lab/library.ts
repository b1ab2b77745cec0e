// The user's own workloads. Each change shows at once, and reaches the database in its turn.
import { create } from 'zustand';
import { messageOf } from '../../engine/base/errors';
import type { Subject } from '../../engine/run/subject';
import { PRESET_TEXTS } from '../../engine/workload/presets';
import { call } from '../carrier/client';
import { notify } from '../shell/shell';
import { WorkloadDocument } from './editor/workload-document';

export interface OwnWorkload {
  /** It has one before the database has given it an id. */
  key: number;
  name: string;
  text: string;
  /** The file that it was opened from, by which an experiment may ask for it. */
  fileName?: string;
}

const MAX_NAME = 200;

export const useLibrary = create<{ workloads: OwnWorkload[] }>(() => ({ workloads: [] }));
const ids = new Map<number, number>();
const unsaved = new Set<number>();
let newKeys = 0;
let saving: Promise<void> = Promise.resolve();

export async function loadLibrary(): Promise<void> {
  const kept = await call('listWorkloads', {});
  for (const { id } of kept) ids.set(id, id);
  useLibrary.setState({ workloads: kept.map(({ id, name, text }) => ({ key: id, name, text })) });
}

export function idOf(key: number | undefined): number | null {
  return ids.get(key ?? 0) ?? null;
}

export function ownWorkload(key: number | null): OwnWorkload | undefined {
  return useLibrary.getState().workloads.find((each) => each.key === key);
}

export function ownWorkloadOf({ workload, name, basis }: Subject): OwnWorkload | undefined {
  const alike = basis ? [] : useLibrary.getState().workloads.filter(({ text }) => text === workload);
  return alike.find((each) => each.name === name) ?? alike.at(0);
}

export function ownSubject({ name, text }: OwnWorkload): Subject {
  return { name, workload: text, basis: null, settings: {} };
}

/** The name in its text, or else that of its source. It never passes for a preset. */
export function nameFor(text: string, source: string): string {
  const name = WorkloadDocument.of(text)?.field(['name']).trim() || source.replace(/\.(ya?ml|json)$/i, '');
  return PRESET_TEXTS.has(name) ? `${name} (edited)` : name.slice(0, MAX_NAME) || 'workload';
}

export function newKey(): number {
  return --newKeys;
}

function put(key: number, workload: OwnWorkload | null): void {
  useLibrary.setState(({ workloads }) => ({
    workloads: [...workloads.filter((each) => each.key !== key), ...(workload ? [workload] : [])].sort(
      (a, b) => a.name.localeCompare(b.name),
    ),
  }));
}

async function save(key: number): Promise<void> {
  unsaved.delete(key);
  const [workload, id] = [ownWorkload(key), ids.get(key)];
  if (!workload) {
    ids.delete(key);
    if (id !== undefined) await call('removeWorkload', { id });
    return;
  }
  const kept = await call('keepWorkload', { id, name: workload.name, text: workload.text });
  // The lab takes a new workload with the name and text of an old one for that one. Two keys must not share it.
  if ([...ids].every(([other, taken]) => other === key || taken !== kept.id)) ids.set(key, kept.id);
  if (ownWorkload(key) === workload && kept.name !== workload.name)
    put(key, { ...workload, name: kept.name });
}

/** Null deletes it. */
export function setOwnWorkload(key: number, workload: OwnWorkload | null): void {
  put(key, workload);
  if (unsaved.has(key)) return;
  unsaved.add(key);
  saving = saving
    .then(() => save(key))
    .catch((error: unknown) =>
      notify('error', `The workload could not be kept, so save it as a file: ${messageOf(error)}`),
    );
}
