/** PDF.js needs `Iterator` and a few of its methods, which came with Node 22. */
export function provideIteratorHelpers(): void {
  if ("Iterator" in globalThis) return;
  const prototype: object = Object.getPrototypeOf(Object.getPrototypeOf([].values()));
  type Test = (item: unknown) => boolean;
  const helpers = {
    filter: (items: unknown[], test: Test): Iterable<unknown> => items.filter(test).values(),
    find: (items: unknown[], test: Test): unknown => items.find(test),
    some: (items: unknown[], test: Test): boolean => items.some(test),
    toArray: (items: unknown[]): unknown[] => items,
  };
  for (const [name, helper] of Object.entries(helpers)) {
    function value(this: Iterable<unknown>, test: Test): unknown {
      return helper([...this], test);
    }
    Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
  }
  Object.assign(globalThis, { Iterator: { prototype } });
}
