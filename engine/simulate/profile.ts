import { sumOf } from '../base/maths';
import type { Profile, SiteProfile, SizeClassProfile } from '../run/run';
import { heapBytesOf } from '../runtime/heap/layouts';
import { LARGE_CLASS } from '../runtime/heap/size-classes';
import type { Accounts, EngineSetup } from './engine';

export function profileOf(
  { plan, layouts, ballast }: EngineSetup,
  accounts: Accounts,
  warmUpObjects: number[],
): Profile {
  const totalMarkNs = sumOf(layouts, (layout) => accounts.markNsByLayout[layout.index]);
  const holdings = plan.sites.map(({ name }, site) => ({ name, liveBytes: accounts.liveBytesBySite[site] }));
  if (ballast) holdings.push({ name: '(ballast)', liveBytes: ballast.slotBytes });
  const sites = holdings.map((held): SiteProfile => ({
    ...held,
    allocatedObjects: 0,
    allocatedBytes: 0,
    markShare: 0,
  }));
  const classes = new Map<number, SizeClassProfile>();

  for (const layout of layouts) {
    const objects = accounts.objectsByLayout[layout.index] - (warmUpObjects.at(layout.index) ?? 0);
    if (objects === 0) continue;
    const site = sites[layout.site];
    site.allocatedObjects += objects;
    site.allocatedBytes += objects * layout.size;
    if (totalMarkNs > 0) site.markShare += accounts.markNsByLayout[layout.index] / totalMarkNs;

    const { sizeClass } = layout;
    const row = classes.get(sizeClass) ?? {
      sizeClass,
      objects: 0,
      requestedBytes: 0,
      wasteBytes: 0,
      fragmentation: accounts.fragmentation(sizeClass),
    };
    row.objects += objects;
    row.requestedBytes += objects * layout.size;
    row.wasteBytes += objects * (heapBytesOf(layout) - layout.size);
    classes.set(sizeClass, row);
  }

  const largeLast = (row: SizeClassProfile): number =>
    row.sizeClass === LARGE_CLASS ? Infinity : row.sizeClass;
  return { sites, sizeClasses: [...classes.values()].sort((a, b) => largeLast(a) - largeLast(b)) };
}
