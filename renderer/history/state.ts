import { create } from 'zustand';
import type { SortKey } from '../../preload/choices';

export interface Order {
  sort: SortKey;
  ascending: boolean;
}

interface HistoryView {
  search: string;
  order: Order;
  ticked: number[];
  /** The entries whose runs are listed under them. */
  unfolded: number[];
}

export const useHistoryView = create<HistoryView>(() => ({
  search: '',
  order: { sort: 'date', ascending: false },
  ticked: [],
  unfolded: [],
}));
