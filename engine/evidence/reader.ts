import type { CollectorId } from '../run/modes';
import type { Run } from '../run/run';
import type { Evidence, Told } from './observation';

export interface Reading {
  /** One for each process. */
  runs: Run[];
  /** Lines that could not be recovered. */
  damagedLines: number[];
  warnings: string[];
}

/** Takes one input as it arrives. `finish` throws an InputError if it held nothing of use. */
export interface Intake {
  push(chunk: Uint8Array): void;
  /** Set if several files can make one run. It ends one of them, and returns its warnings. */
  endFile?(): string[];
  finish(): Reading;
}

/** One kind of evidence. It turns bytes into runs, which can be stored, and such a run into observations. */
export interface Reader {
  /** As in "a gctrace log". */
  noun: string;
  /** By the first 64 KiB, unpacked and decoded. */
  recognises(start: string): boolean;
  open(name: string): Intake;
  made(run: Run): boolean;
  /** The releases of Go that can have produced this run, in words, and their collectors with the likeliest first. */
  releases(run: Run): string;
  collectors(run: Run): CollectorId[];
  /** `asked` is the collector that the prediction will be for. Throws an InputError if the run cannot be predicted. */
  observe(run: Run, told: Told, asked?: CollectorId): Evidence;
}
