import type { z } from 'zod';
import type { Stored } from '../../engine/run/pack';
import { call } from '../carrier/client';

/** One screen's share of what the app remembers. Each is restored by itself, so damage to one spares the rest. */
export interface Part {
  /** Names it to the user. */
  title: string;
  stores: { subscribe(listener: () => void): () => void }[];
  save: () => unknown;
  /** Throws if what was saved is damaged. */
  restore: (saved: unknown) => Promise<void>;
}

export function part<Saved>(
  title: string,
  stores: Part['stores'],
  schema: z.ZodType<Saved>,
  save: () => Saved,
  restore: (saved: Saved) => void | Promise<void>,
): Part {
  return { title, stores, save, restore: async (saved) => restore(schema.parse(saved)) };
}

/** The command line may have deleted it since, which is no damage. */
export async function storedOrNone(id: number | null): Promise<Stored | null> {
  return id === null ? null : call('open', { id }).catch(() => null);
}
