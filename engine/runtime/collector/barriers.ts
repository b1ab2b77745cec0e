import type { BarrierId } from '../../run/modes';

/** mbarrier.go, and mwbbuf.go, wbBufFlush: what a heap write `*slot = pointer` shades while marking runs. Writes to a stack have no barrier. */
export interface Barrier {
  id: BarrierId;
  label: string;
  /** Shade the pointer being overwritten. */
  shadesOld: boolean;
  /** Shade the pointer being written. */
  shadesNew: (writerStackScanned: boolean) => boolean;
}

export const BARRIERS: Record<BarrierId, Barrier> = {
  none: { id: 'none', label: 'No barrier', shadesOld: false, shadesNew: () => false },
  insertion: { id: 'insertion', label: 'Insertion (Dijkstra)', shadesOld: false, shadesNew: () => true },
  deletion: { id: 'deletion', label: 'Deletion (Yuasa)', shadesOld: true, shadesNew: () => false },
  hybrid: { id: 'hybrid', label: 'Hybrid, as shipped', shadesOld: true, shadesNew: () => true },
  // A scanned stack holds only pointers that are already shaded or protected by a grey object.
  'hybrid-designed': {
    id: 'hybrid-designed',
    label: 'Hybrid, as designed',
    shadesOld: true,
    shadesNew: (writerStackScanned) => !writerStackScanned,
  },
};
