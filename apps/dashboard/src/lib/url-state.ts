import { useSearchParams } from "react-router";

/** A value in the address's query, so that an open drawer or a choice can be linked to. Null takes it out. */
export function useUrlState(name: string): [string | null, (value: string | null) => void] {
  const [params, setParams] = useSearchParams();
  const set = (value: string | null): void => {
    const next = new URLSearchParams(location.search);
    if (value === null) next.delete(name);
    else next.set(name, value);
    setParams(next);
  };
  return [params.get(name), set];
}
