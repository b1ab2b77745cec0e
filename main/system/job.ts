import type { Progress } from '../../preload/api';

/** The caller's hold on work in progress. */
export interface Job {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}
