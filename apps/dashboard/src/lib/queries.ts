import { allItems, type PageOptions, RpcError } from "@lenser/client";
import type { Page } from "@lenser/contract";
import {
  QueryClient,
  type QueryKey,
  type UseMutationResult,
  type UseQueryResult,
  useInfiniteQuery,
  useMutation,
  useQuery,
} from "@tanstack/react-query";

const POLL_MS = 5000;
const BUSY_POLL_MS = 1000;

/** For what cannot change, such as a finished run's results. */
export const settled = { refetchInterval: false, staleTime: "static" } as const;

export const pollInterval = (isBusy: boolean): number => (isBusy ? BUSY_POLL_MS : POLL_MS);

const isRefusal = (error: Error): boolean => error instanceof RpcError && /^(42501|P0002|22023)$/.test(error.code);

export const queryClient = new QueryClient({
  defaultOptions: {
    // The embedded stack is on this machine, so being offline is no reason to pause.
    queries: {
      refetchInterval: POLL_MS,
      networkMode: "always",
      retry: (count, error) => count < 2 && !isRefusal(error),
    },
    mutations: { networkMode: "always" },
  },
});

/** A change to the data. Whatever is on screen is fetched again after it. */
export function useAction<Input = void, Outcome = unknown>(
  act: (input: Input) => Promise<Outcome>,
  onDone?: (outcome: Outcome) => void,
): UseMutationResult<Outcome, Error, Input> {
  return useMutation({
    mutationFn: act,
    async onSuccess(outcome) {
      onDone?.(outcome);
      // A page that is being left gets to go first, or it would ask for what was just deleted.
      await new Promise((resolve) => setTimeout(resolve, 20));
      return queryClient.invalidateQueries();
    },
  });
}

type List<Item> = (page: PageOptions) => Promise<Page<Item>>;

async function fetchAll<Item>(list: List<Item>): Promise<Item[]> {
  const items: Item[] = [];
  for await (const item of allItems(list)) items.push(item);
  return items;
}

/** A list that is short enough to fetch whole. */
export function useAll<Item>(queryKey: QueryKey, list: List<Item>): UseQueryResult<Item[]> {
  return useQuery({ queryKey, queryFn: () => fetchAll(list) });
}

export interface Paged<Item> {
  /** Undefined until the first page has come. */
  data: Item[] | undefined;
  total: number;
  error: Error | null;
  /** Undefined when there is no more, or more is on its way. */
  loadMore: (() => void) | undefined;
}

interface Polling<Item> {
  isSettled?: boolean;
  isBusy?: (item: Item) => boolean;
}

export function usePaged<Item>(queryKey: QueryKey, list: List<Item>, polling: Polling<Item> = {}): Paged<Item> {
  const { data, error, hasNextPage, isFetching, fetchNextPage } = useInfiniteQuery({
    queryKey,
    queryFn: ({ pageParam }) => list({ cursor: pageParam }),
    initialPageParam: null as string | null,
    getNextPageParam: (page) => page.next_cursor,
    refetchInterval: ({ state }) =>
      !polling.isSettled && pollInterval(state.data?.pages[0]?.items.some((item) => polling.isBusy?.(item)) ?? false),
  });
  return {
    data: data?.pages.flatMap((page) => page.items),
    total: data?.pages[0]?.total ?? 0,
    error,
    loadMore: hasNextPage && !isFetching && !error ? fetchNextPage : undefined,
  };
}
