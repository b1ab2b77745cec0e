// A message that suggests a value must suggest one that is then accepted, whatever limits its reader adds.
import { InputError } from './errors';

/** A text that is nearly a value, with what to write in its place. */
export class Miswritten extends InputError {
  constructor(
    readonly fault: string,
    readonly cures: string[],
    /** The words between the two. */
    readonly lead = 'write',
  ) {
    const all = cures.length > 1 ? `${cures.slice(0, -1).join(', ')} or ${cures.at(-1)}` : cures[0];
    super(`${[fault, lead].filter(Boolean).join('; ')} ${all}`);
  }
}

export const LIKE = 'write it like';

/** One cure may need another, as `1.5GB` becomes `1.5GiB` and then `1536MiB`. */
const MAX_STEPS = 3;

function accepted(cure: string, parse: (text: string) => unknown, steps = MAX_STEPS): string[] {
  try {
    parse(cure);
    return [cure];
  } catch (error) {
    return error instanceof Miswritten && error.lead !== LIKE && steps > 0
      ? accepted(error.cures[0], parse, steps - 1)
      : [];
  }
}

/** The parser, suggesting only what it accepts. If it would accept none of a fault's cures, it suggests `example`. */
export function suggesting<Value>(
  example: string,
  parse: (text: string) => Value,
): (input: string | number) => Value {
  return (input) => {
    try {
      return parse(String(input));
    } catch (error) {
      if (!(error instanceof Miswritten)) throw error;
      const cures = error.cures.flatMap((cure) => accepted(cure, parse));
      throw cures.length > 0
        ? new Miswritten(error.fault, cures, error.lead)
        : new Miswritten(error.fault, [example], LIKE);
    }
  };
}
