import clsx from "clsx";
import { Plus, Trash2, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "./button.tsx";

interface Look {
  /** What one row is, such as "case". */
  noun: string;
  /** For rows of one line with no labels above it. */
  isCompact?: boolean;
}

interface RowsProps<Row> extends Look {
  rows: Row[];
  blank: () => Row;
  onChange: (rows: Row[]) => void;
  children: (row: Row, change: (changes: Partial<Row>) => void, index: number) => ReactNode;
}

/** A list of like things, each with its own fields, which can be added to and taken from. */
export function EditableRows<Row>({ noun, isCompact, rows, blank, onChange, children }: RowsProps<Row>): ReactNode {
  // Fields hold what is being typed, so a row must keep its key when one above it goes.
  const [keys, setKeys] = useState(() => rows.map((_, index) => index));
  function add(): void {
    setKeys([...keys, (keys.at(-1) ?? 0) + 1]);
    onChange([...rows, blank()]);
  }
  function remove(index: number): void {
    setKeys(keys.toSpliced(index, 1));
    onChange(rows.toSpliced(index, 1));
  }
  return (
    <div className={isCompact ? "space-y-1" : "space-y-2"}>
      {rows.map((row, index) => (
        <fieldset
          key={keys[index]}
          aria-label={`${noun} ${index + 1}`}
          className={clsx("flex min-w-0 items-start", isCompact ? "gap-1" : "gap-2 rounded-lg border bg-panel p-3")}
        >
          <div className="min-w-0 flex-1">
            {children(row, (changes) => onChange(rows.with(index, { ...row, ...changes })), index)}
          </div>
          <Button
            look="quiet"
            className={isCompact ? "px-1.5!" : "mt-5"}
            aria-label={`Remove ${noun} ${index + 1}`}
            onClick={() => remove(index)}
          >
            {isCompact ? <X /> : <Trash2 />}
          </Button>
        </fieldset>
      ))}
      <Button look={isCompact ? "quiet" : "plain"} onClick={add}>
        <Plus /> Add {noun}
      </Button>
    </div>
  );
}

/** What a text field needs to edit an entry's name. */
interface NameProps {
  value: string;
  onChange: (name: string) => void;
  required: true;
  error: string | undefined;
}

interface RecordProps<Value> extends Look {
  record: Record<string, Value>;
  blank: Value;
  onChange: (record: Record<string, Value>) => void;
  children: (name: NameProps, value: Value, change: (value: Value) => void) => ReactNode;
}

/** Rows with a name each. They are held here, since two may share a name while one is being typed. */
export function EditableRecord<Value>({ record, blank, onChange, children, ...look }: RecordProps<Value>): ReactNode {
  const [rows, setRows] = useState(() => Object.entries(record).map(([name, value]) => ({ name, value })));
  function change(changed: typeof rows): void {
    setRows(changed);
    onChange(Object.fromEntries(changed.map(({ name, value }) => [name, value])));
  }
  return (
    <EditableRows {...look} rows={rows} blank={() => ({ name: "", value: blank })} onChange={change}>
      {({ name, value }, edit, index) => {
        const isRepeat = name !== "" && rows.findIndex((row) => row.name === name) < index;
        const error = isRepeat ? "This name is taken" : undefined;
        const nameProps = {
          value: name,
          onChange: (text: string) => edit({ name: text }),
          required: true,
          error,
        } as const;
        return children(nameProps, value, (changed) => edit({ value: changed }));
      }}
    </EditableRows>
  );
}
