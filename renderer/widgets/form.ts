import { messageOf } from '../../engine/base/errors';

type Parsers = Record<string, (text: string) => unknown>;

interface Form<Fields extends Parsers> {
  /** A blank field has no value. */
  values: { [Key in keyof Fields]?: ReturnType<Fields[Key]> };
  valid: boolean;
  field(key: keyof Fields): { value: string; error?: string; onChange: (text: string) => void };
}

/** Optional text fields, each read by its own parser. */
export function formOf<Fields extends Parsers>(
  texts: Record<keyof Fields, string>,
  setTexts: (texts: Record<keyof Fields, string>) => void,
  parsers: Fields,
): Form<Fields> {
  const values: Partial<Record<keyof Fields, unknown>> = {};
  const errors = new Map<keyof Fields, string>();
  for (const key of Object.keys(parsers) as (keyof Fields)[]) {
    try {
      if (texts[key].trim() !== '') values[key] = parsers[key](texts[key]);
    } catch (error) {
      errors.set(key, messageOf(error));
    }
  }
  return {
    values: values as Form<Fields>['values'],
    valid: errors.size === 0,
    field: (key) => ({
      value: texts[key],
      error: errors.get(key),
      onChange: (text) => setTexts({ ...texts, [key]: text }),
    }),
  };
}
