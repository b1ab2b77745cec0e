import { keepPreviousData, QueryClient, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Params, Results } from '../../preload/api';
import { call } from '../carrier/client';

// The lab is on this machine, so being offline is no reason to wait, nor a failure a reason to retry.
export const queries = new QueryClient({
  defaultOptions: { queries: { retry: false, networkMode: 'always' } },
});

export function refreshHistory(): void {
  void queries.invalidateQueries({ queryKey: ['history'] });
}

export function historyQuery(params: Params<'list'>): {
  queryKey: unknown[];
  queryFn: () => Promise<Results['list']>;
} {
  return { queryKey: ['history', params], queryFn: () => call('list', params) };
}

export function useHistory(params: Params<'list'>): UseQueryResult<Results['list']> {
  return useQuery({ ...historyQuery(params), placeholderData: keepPreviousData });
}
