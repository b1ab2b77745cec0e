// A profile's functions, each with its own figures and with those of all that it calls, as `pprof -top` has them.
import { recordOf } from '../../base/records';
import { MEASURES, type ProfileMeasure, type StackProfile } from '../../run/stacks';

/** A measure that the profile lacks is 0 here, and is never shown. */
export type Amounts = Record<ProfileMeasure, number>;

export interface FunctionRow {
  name: string;
  flat: Amounts;
  cumulative: Amounts;
}

export function noAmounts(): Amounts {
  return recordOf([...MEASURES.heap, ...MEASURES.cpu], () => 0);
}

/** `values` are those of one of the profile's stacks. */
export function addTo(amounts: Amounts, { kind, lacks }: StackProfile, values: number[]): void {
  MEASURES[kind].forEach((measure, index) => {
    if (!lacks?.some((lacked) => lacked === measure)) amounts[measure] += values[index];
  });
}

export function totalsOf(profile: StackProfile): Amounts {
  const totals = noAmounts();
  for (const { values } of profile.stacks) addTo(totals, profile, values);
  return totals;
}

export function functionRows(profile: StackProfile): FunctionRow[] {
  const rows = profile.functions.map((name) => ({ name, flat: noAmounts(), cumulative: noAmounts() }));
  // A recursive function counts once for each stack.
  const lastStack = new Int32Array(rows.length).fill(-1);
  profile.stacks.forEach(({ frames, values }, index) => {
    addTo(rows[frames[frames.length - 1]].flat, profile, values);
    for (const frame of frames) {
      if (lastStack[frame] !== index) addTo(rows[frame].cumulative, profile, values);
      lastStack[frame] = index;
    }
  });
  return rows.filter((_, frame) => lastStack[frame] >= 0);
}

export interface RowChoice {
  measure: ProfileMeasure;
  basis: 'flat' | 'cumulative';
  search?: string;
}

export function matches(name: string, search: string): boolean {
  return name.toLowerCase().includes(search.trim().toLowerCase());
}

/** The largest first. In a difference a fall counts like a rise. */
export function chosenRows(rows: FunctionRow[], { measure, basis, search = '' }: RowChoice): FunctionRow[] {
  return rows
    .filter((row) => matches(row.name, search) && Object.values(row[basis]).some((amount) => amount !== 0))
    .sort((a, b) => Math.abs(b[basis][measure]) - Math.abs(a[basis][measure]) || (a.name < b.name ? -1 : 1));
}
