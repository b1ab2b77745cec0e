import { firstIndex } from '../../base/maths';
import { type Bytes, KiB } from '../../base/units';

export const PAGE_BYTES = 8 * KiB;
export const TINY_BYTES = 16;
export const MAX_SMALL_BYTES = 32 * KiB;
export const LARGE_CLASS = 0;

/** internal/runtime/gc/sizeclasses.go: bytes in a slot, and pages in a span. */
// prettier-ignore
export const CLASS_BYTES: readonly Bytes[] = [
  0, 8, 16, 24, 32, 48, 64, 80, 96, 112, 128, 144, 160, 176, 192, 208, 224, 240, 256, 288, 320, 352, 384,
  416, 448, 480, 512, 576, 640, 704, 768, 896, 1024, 1152, 1280, 1408, 1536, 1792, 2048, 2304, 2688, 3072,
  3200, 3456, 4096, 4864, 5376, 6144, 6528, 6784, 6912, 8192, 9472, 9728, 10240, 10880, 12288, 13568, 14336,
  16384, 18432, 19072, 20480, 21760, 24576, 27264, 28672, 32768,
];
// prettier-ignore
export const CLASS_PAGES: readonly number[] = [
  0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2,
  1, 2, 1, 2, 1, 3, 2, 3, 1, 3, 2, 3, 4, 5, 6, 1, 7, 6, 5, 4, 3, 5, 7, 2, 9, 7, 5, 8, 3, 10, 7, 4,
];

/** Each size class twice, since objects with and without pointers never share a span. */
export const SPAN_CLASS_COUNT = CLASS_BYTES.length * 2;

export function sizeClassOf(size: Bytes): number {
  return firstIndex(CLASS_BYTES.length, (sizeClass) => CLASS_BYTES[sizeClass] >= size);
}

export function spanClassOf(sizeClass: number, noscan: boolean): number {
  return sizeClass * 2 + Number(noscan);
}
