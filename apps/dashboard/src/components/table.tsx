import { useVirtualizer, type Virtualizer } from "@tanstack/react-virtual";
import clsx from "clsx";
import { type KeyboardEvent, type ReactNode, type RefObject, useEffect, useRef } from "react";

export interface Column<Item> {
  title: string;
  cell: (item: Item) => ReactNode;
  className?: string;
}

interface Rows<Item> {
  label: string;
  items: Item[];
  keyOf: (item: Item) => string;
  /** Called when the end of the items comes into view. */
  loadMore?: () => void;
  className?: string;
}

interface Window<Item> {
  scroller: RefObject<HTMLElement | null>;
  rows: { item: Item; index: number }[];
  measure: Virtualizer<HTMLElement, Element>["measureElement"];
  above: number;
  below: number;
}

/** Only the rows in view are drawn. */
function useWindow<Item>({ items, loadMore }: Rows<Item>, rowHeight: number): Window<Item> {
  const scroller = useRef<HTMLElement>(null);
  const virtualizer = useVirtualizer({
    count: items.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    overscan: 8,
    initialRect: { width: 0, height: 800 },
  });
  const visible = virtualizer.getVirtualItems();
  const isNearEnd = (visible.at(-1)?.index ?? -1) >= items.length - 5;
  useEffect(() => {
    if (isNearEnd) loadMore?.();
  }, [isNearEnd, loadMore]);
  return {
    scroller,
    rows: visible.map(({ index }) => ({ item: items[index] as Item, index })),
    measure: virtualizer.measureElement,
    above: visible[0]?.start ?? 0,
    below: virtualizer.getTotalSize() - (visible.at(-1)?.end ?? 0),
  };
}

export function Table<Item>(props: Rows<Item> & { columns: Column<Item>[] }): ReactNode {
  const { label, columns, keyOf, className } = props;
  const { scroller, rows, measure, above, below } = useWindow(props, 44);
  return (
    <section
      ref={scroller}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
      tabIndex={0}
      aria-label={`${label} table`}
      className={clsx("card max-h-[72vh] overflow-auto", className)}
    >
      <table aria-label={label} className="sheet">
        <thead className="sticky top-0 z-10">
          <tr>
            {columns.map(({ title, className: look }) => (
              <th key={title} scope="col" className={look}>
                <span className={clsx(title === "Actions" && "sr-only")}>{title}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {above > 0 && <tr style={{ height: above }} />}
          {rows.map(({ item, index }) => (
            <tr key={keyOf(item)} ref={measure} data-index={index}>
              {columns.map(({ title, cell, className: look }) => (
                <td key={title} className={look}>
                  {cell(item)}
                </td>
              ))}
            </tr>
          ))}
          {below > 0 && <tr style={{ height: below }} />}
        </tbody>
      </table>
    </section>
  );
}

interface PickerProps<Item> extends Rows<Item> {
  selected: string | undefined;
  onSelect: (key: string) => void;
  children: (item: Item) => ReactNode;
}

/** The list of a list-and-detail view. */
export function Picker<Item>(props: PickerProps<Item>): ReactNode {
  const { label, keyOf, selected, onSelect, className, children } = props;
  const { scroller, rows, measure, above, below } = useWindow(props, 53);
  return (
    <section ref={scroller} aria-label={label} className={clsx("overflow-auto", className)}>
      <ul style={{ paddingTop: above, paddingBottom: below }}>
        {rows.map(({ item, index }) => (
          <li key={keyOf(item)} ref={measure} data-index={index} className="border-b">
            <button
              type="button"
              aria-current={keyOf(item) === selected}
              className="block w-full px-4 py-2 text-left -outline-offset-2 hover:bg-panel aria-[current=true]:bg-hover"
              onClick={() => onSelect(keyOf(item))}
              onKeyDown={moveByArrow}
            >
              {children(item)}
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}

/** Rows just out of view are drawn too, so the neighbour is there, and focusing it scrolls the list. */
function moveByArrow(event: KeyboardEvent<HTMLElement>): void {
  const row = event.currentTarget.parentElement;
  const neighbour = { ArrowUp: row?.previousElementSibling, ArrowDown: row?.nextElementSibling }[event.key];
  const button = neighbour?.querySelector("button");
  if (!button) return;
  event.preventDefault();
  button.focus();
  button.click();
}

/** The two lines of a Picker's row. */
export function PickerRow({ title, figure, detail }: { title: string; figure: ReactNode; detail: string }): ReactNode {
  return (
    <>
      <span className="flex justify-between gap-3 font-medium">
        <span className="truncate">{title}</span>
        <span className="shrink-0 tabular-nums">{figure}</span>
      </span>
      <span className="block truncate text-muted text-xs">{detail}</span>
    </>
  );
}
