import { useSyncExternalStore } from "react";

export interface Preference {
  use(): string | undefined;
  set(value: string | undefined): void;
}

/** A choice that this browser remembers. */
export function preference(name: string): Preference {
  const key = `lenser.${name}`;
  const listeners = new Set<() => void>();
  let value = localStorage.getItem(key) || undefined;
  const subscribe = (listener: () => void): (() => void) => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  };
  return {
    use: () => useSyncExternalStore(subscribe, () => value),
    set(next) {
      value = next || undefined;
      localStorage.setItem(key, value ?? "");
      for (const listener of listeners) listener();
    },
  };
}
