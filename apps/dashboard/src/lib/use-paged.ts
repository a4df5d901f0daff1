import type { Page } from "@lenser/contract";
import { type InfiniteData, type QueryKey, useInfiniteQuery } from "@tanstack/react-query";
import { useEffect, useRef } from "react";
import { type List, pollInterval, queryClient } from "./queries.ts";

export interface Paged<Item> {
  /** Undefined until the first page has come. */
  data: Item[] | undefined;
  total: number;
  error: Error | null;
  /** Undefined when there is no more, or more is on its way. */
  loadMore: (() => void) | undefined;
}

interface Polling<Item> {
  /** The list can no longer change. When this turns true, it is fetched once more, in place. */
  isSettled?: boolean;
  isBusy?: (item: Item) => boolean;
}

export function usePaged<Item>(
  queryKey: QueryKey,
  list: List<Item>,
  { isSettled, isBusy }: Polling<Item> = {},
): Paged<Item> {
  const isHeadUnchanged = useRef(false);

  // New items come at one end of a list. While its first page stays the same, a poll leaves out the pages between.
  async function fetchPage(cursor: string | null): Promise<Page<Item>> {
    const { data: held, isInvalidated } = queryClient.getQueryState<InfiniteData<Page<Item>>>(queryKey) ?? {};
    const before = held?.pages[held.pageParams.indexOf(cursor)];
    if (cursor && before?.next_cursor && isHeadUnchanged.current && !isSettled && !isInvalidated) return before;
    const page = await list({ cursor });
    if (!cursor) isHeadUnchanged.current = JSON.stringify(page.items) === JSON.stringify(before?.items);
    return page;
  }

  const { data, error, hasNextPage, isFetching, fetchNextPage, refetch } = useInfiniteQuery({
    queryKey,
    queryFn: ({ pageParam }) => fetchPage(pageParam),
    initialPageParam: null as string | null,
    getNextPageParam: (page) => page.next_cursor,
    refetchInterval: ({ state }) =>
      !isSettled && pollInterval(state.data?.pages[0]?.items.some((item) => isBusy?.(item)) ?? false),
  });

  const wasSettled = useRef(isSettled);
  useEffect(() => {
    if (isSettled && !wasSettled.current) void refetch();
    wasSettled.current = isSettled;
  }, [isSettled, refetch]);

  return {
    data: data?.pages.flatMap((page) => page.items),
    total: data?.pages[0]?.total ?? 0,
    error,
    loadMore: hasNextPage && !isFetching && !error ? fetchNextPage : undefined,
  };
}
