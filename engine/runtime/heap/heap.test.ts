import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { KiB } from '../../base/units';
import { DEFAULT_SETTINGS } from '../../run/settings';
import { DEFAULT_COSTS } from '../../workload/costs';
import { collectorFor } from '../collector/collector';
import { Marker } from '../collector/marker';
import { Sweeper } from '../collector/sweeper';
import { Allocator } from './allocator';
import { LayoutTable } from './layouts';
import { MCentral } from './mcentral';
import { MHeap } from './mheap';
import { BLACK, ObjectGraph, WHITE } from './object-graph';
import { PageMap } from './page-map';
import { CLASS_BYTES, CLASS_PAGES, SPAN_CLASS_COUNT } from './size-classes';
import { Stacks } from './stacks';

const collector = collectorFor(DEFAULT_SETTINGS);

function heapOf(size, pointerWords = 0) {
  const table = new LayoutTable(collector, DEFAULT_COSTS);
  const layout = table.add(0, { size, pointerWords });
  const graph = new ObjectGraph();
  const mheap = new MHeap(graph);
  const centrals = Array.from({ length: SPAN_CLASS_COUNT }, () => new MCentral());
  const marker = new Marker(graph, table.layouts, collector, () => undefined);
  const sweeper = new Sweeper(graph, mheap, centrals);
  const allocator = new Allocator(2, graph, mheap, centrals, sweeper, marker);
  const allocate = (count) => Array.from({ length: count }, () => allocator.allocate(layout));
  const collect = (keep) => {
    marker.start(0);
    keep.forEach((object) => marker.shade(object));
    marker.finish();
    allocator.flushCaches();
    sweeper.start(Infinity);
  };
  return { layout, graph, mheap, marker, sweeper, allocator, allocate, collect };
}

function goSizeClasses() {
  try {
    const file = `${execFileSync('go', ['env', 'GOROOT'], { encoding: 'utf8' }).trim()}/src/internal/runtime/gc/sizeclasses.go`;
    return existsSync(file) ? readFileSync(file, 'utf8') : null;
  } catch {
    return null;
  }
}

test("the size classes are those in Go's source", (context) => {
  const source = goSizeClasses();
  if (!source) context.skip('Go 1.25 or later is not installed');
  const table = (name) => new RegExp(`${name} = .*?\\{(.*?)\\}`).exec(source)[1].split(',').map(Number);
  expect([CLASS_BYTES, CLASS_PAGES]).toEqual([table('SizeClassToSize'), table('SizeClassToNPages')]);
});

test.each([
  [15, 0, 'tiny', 16, 504],
  [8, 1, 'small', 8, 1008],
  [33, 0, 'small', 48, 168],
  [512, 1, 'small', 512, 15],
  [1024, 0, 'small', 1024, 8],
  [1024, 1, 'small', 1152, 7],
  [32760, 0, 'small', 32768, 1],
  [32769, 0, 'large', 40960, 1],
])(
  '%i B with %i pointers is %s: slots of %i B, %i to a span',
  (size, pointerWords, path, slotBytes, spanSlots) => {
    expect(heapOf(size, pointerWords).layout).toMatchObject({ path, slotBytes, spanSlots });
  },
);

describe('mallocgc', () => {
  test('packs tiny objects into a block', () => {
    expect(new Set(heapOf(4).allocate(12)).size).toBe(3);
    expect(new Set(heapOf(12).allocate(12)).size).toBe(12);
  });

  test('moves the heap counter, and asks for the trigger to be tested, only at a refill', () => {
    const { allocator, allocate } = heapOf(1024);
    const seen = Array.from({ length: 10 }, () => {
      allocator.shouldHelpGc = false;
      allocate(1);
      return [allocator.heapBytes / KiB, allocator.shouldHelpGc];
    });
    expect(seen).toEqual([[8, true], ...Array(7).fill([8, false]), [16, true], [16, false]]);
  });

  test('gives each P a span of its own', () => {
    const { allocator, graph, allocate } = heapOf(64);
    const [first] = allocate(1);
    allocator.proc = 1;
    expect(graph.span[allocate(1)[0]]).not.toBe(graph.span[first]);
  });

  test('allocates black only during marking', () => {
    const { graph, marker, allocate } = heapOf(64, 1);
    const [before] = allocate(1);
    marker.start(0);
    expect([graph.colour[before], graph.colour[allocate(1)[0]]]).toEqual([WHITE, BLACK]);
  });

  test('sweeps a span on demand, and fills its holes before it grows', () => {
    const { mheap, sweeper, allocate, collect } = heapOf(1024);
    const all = allocate(32);
    collect(all.filter((_, index) => index % 2 === 0));
    expect(sweeper.unsweptSpans).toBe(4);
    expect(allocate(16).sort()).toEqual(all.filter((_, index) => index % 2 === 1).sort());
    expect([mheap.spanCount, sweeper.unsweptSpans]).toEqual([4, 0]);
  });

  test('reclaims pages before a large allocation', () => {
    const { mheap, allocate, collect } = heapOf(80 * KiB);
    allocate(5);
    collect([]);
    allocate(5);
    expect(mheap.retainedBytes).toBe(400 * KiB);
  });
});

test('the page map always hands out the lowest run that fits', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.integer({ min: 1, max: 70 }), fc.nat()), { minLength: 20, maxLength: 120 }),
      (steps) => {
        const map = new PageMap();
        const runs = [];
        for (const [pages, pick] of steps) {
          if (pick % 3 === 0 && runs.length > 0) map.free(...runs.splice(pick % runs.length, 1)[0]);
          const starts = [0, ...runs.map(([first, count]) => first + count)].sort((a, b) => a - b);
          const lowest = starts.find((start) =>
            runs.every(([first, count]) => start + pages <= first || start >= first + count),
          );
          expect(map.allocate(pages)).toBe(lowest);
          runs.push([lowest, pages]);
        }
        map.release(Infinity);
        expect(map.backedPages).toBe(runs.reduce((sum, [, count]) => sum + count, 0));
      },
    ),
  );
});

test('a stack doubles to fit, and each cycle halves one that is under a quarter used', () => {
  const stacks = new Stacks();
  const sizes = [];
  for (const step of [
    () => stacks.resize(1, 500),
    () => stacks.resize(1, 20 * KiB),
    () => stacks.resize(1, 500),
    ...Array(4).fill(() => stacks.shrink()),
  ]) {
    step();
    sizes.push(stacks.allocatedBytes / KiB);
  }
  expect(sizes).toEqual([2, 32, 32, 16, 8, 4, 4]);
});
