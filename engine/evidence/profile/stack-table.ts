import type { Stack, StackProfile } from '../../run/stacks';

/** A name from a profile may be of any length, and a recursion of any depth. */
const MAX_NAME_CHARS = 400;
const MAX_FRAMES = 512;
const UNNAMED = '(unknown)';

/** Gathers samples, and adds up those that have the same functions on their stacks. */
export class StackTable {
  private readonly functions = new Map<string, number>();
  private readonly stacks = new Map<string, Stack>();

  placeOf(given: string): number {
    const name = given.slice(0, MAX_NAME_CHARS) || UNNAMED;
    const place = this.functions.get(name) ?? this.functions.size;
    this.functions.set(name, place);
    return place;
  }

  /** `callers` are from `placeOf`, the outermost first. */
  add(callers: number[], values: number[]): void {
    const frames = callers.length > 0 ? callers.slice(-MAX_FRAMES) : [this.placeOf(UNNAMED)];
    const key = frames.join();
    const earlier = this.stacks.get(key);
    if (earlier) values.forEach((value, index) => (earlier.values[index] += value));
    else this.stacks.set(key, { frames, values: [...values] });
  }

  addFrom({ functions }: StackProfile, { frames, values }: Stack): void {
    this.add(
      frames.map((frame) => this.placeOf(functions[frame])),
      values,
    );
  }

  finish(): Pick<StackProfile, 'functions' | 'stacks'> {
    return {
      functions: [...this.functions.keys()],
      stacks: [...this.stacks.values()].filter(({ values }) => values.some((value) => value !== 0)),
    };
  }
}
