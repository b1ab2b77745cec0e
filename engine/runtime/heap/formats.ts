import { type Bytes, MiB } from '../../base/units';
import type { HeapFormat } from '../../run/modes';

/** Where a generation of Go keeps its records of pointers and marks, and what that takes. */
export interface FormatCosts {
  /** In front of an object with pointers that is too large for its span's bitmap. */
  headerBytes: Bytes;
  /** At the end of a span of small objects with pointers: a bit a word. */
  pointerBitmapBytes: Bytes;
  /** At the end of a span that Green Tea scans whole. */
  inlineMarkBytes: Bytes;
  spanRecordBytes: Bytes;
  /** For each 64 MiB arena that the heap has ever used. */
  arenaRecordBytes: Bytes;
  /** What an empty program maps beside its heap and its first arena's record, by runtime/metrics. */
  runtimeBytes: Bytes;
}

export const ARENA_BYTES = 64 * MiB;
/** The largest object whose pointer bits fit one word, and so live in its span. */
export const MAX_BITMAP_OBJECT_BYTES = 512;

const HEADERS: FormatCosts = {
  headerBytes: 8,
  pointerBitmapBytes: 128,
  inlineMarkBytes: 0,
  spanRecordBytes: 160,
  arenaRecordBytes: 0.25 * MiB,
  runtimeBytes: 4.25 * MiB,
};

export const FORMAT_COSTS: Record<HeapFormat, FormatCosts> = {
  'arena-bitmap': {
    headerBytes: 0,
    pointerBitmapBytes: 0,
    inlineMarkBytes: 0,
    spanRecordBytes: 136,
    arenaRecordBytes: 2.25 * MiB,
    runtimeBytes: 6.5 * MiB,
  },
  headers: HEADERS,
  'inline-marks': { ...HEADERS, inlineMarkBytes: 128 },
};
