export type Bytes = number;
export type Seconds = number;
/** Time on one processor. Two processors that work for a second spend two. */
export type CpuSeconds = number;
export type Nanoseconds = number;
export type BytesPerSecond = number;
/** A part of a whole, from 0 to 1. */
export type Share = number;

export const KiB = 2 ** 10;
export const MiB = 2 ** 20;
export const GiB = 2 ** 30;
export const TiB = 2 ** 40;
export const WORD_BYTES = 8;
export const SECONDS_PER_NS = 1e-9;

export type Range = [low: number, high: number];
