import { InputError } from '../../base/errors';
import { suggestion } from '../../base/suggest';

/** By site: what its allocation is multiplied by. */
export type Scales = [site: string, factor: number][];

/** By each site's full name. A site may be named by the end of its name. */
export function checkedScales(scales: Scales | undefined, siteNames: string[]): Map<string, number> {
  return new Map(
    scales?.map(([given, factor]) => {
      const matches = siteNames.includes(given)
        ? [given]
        : siteNames.filter((name) => name.endsWith(`.${given}`) || name.endsWith(`/${given}`));
      if (matches.length > 1)
        throw new InputError(`"${given}" could be ${matches.join(' or ')}; write it in full`);
      if (matches.length === 0) {
        const cure =
          siteNames.length > 1
            ? suggestion(given, siteNames)
            : `with no heap profile, the only site is "${siteNames[0]}"`;
        throw new InputError(`there is no site "${given}"; ${cure}`);
      }
      return [matches[0], factor];
    }),
  );
}
