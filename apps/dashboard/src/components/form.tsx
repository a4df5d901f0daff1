import clsx from "clsx";
import { Plus, X } from "lucide-react";
import { type ComponentProps, type ReactNode, useId } from "react";
import { useAction } from "../lib/queries.ts";
import { replaceAt } from "../lib/values.ts";
import { Button } from "./button.tsx";
import { Notice } from "./notice.tsx";

interface FormProps<Outcome> {
  submit: () => Promise<Outcome>;
  onDone?: (outcome: Outcome) => void;
  submitLabel: string;
  disabled?: boolean;
  /** Other buttons, at the far end of the same row. */
  aside?: ReactNode;
  children?: ReactNode;
}

export function Form<Outcome>({
  submit,
  onDone,
  submitLabel,
  disabled,
  aside,
  children,
}: FormProps<Outcome>): ReactNode {
  const action = useAction(submit, onDone);
  return (
    <form
      className="space-y-3"
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation(); // React lets a dialog's submit reach a form that it was opened from.
        action.mutate();
      }}
    >
      {children}
      {action.error && <Notice tone="bad">{action.error.message}</Notice>}
      <div className="flex items-center justify-between gap-2 pt-1">
        <Button type="submit" look="primary" disabled={disabled || action.isPending} aria-busy={action.isPending}>
          {submitLabel}
        </Button>
        {aside}
      </div>
    </form>
  );
}

interface FieldProps {
  label: string;
  help?: string;
  error?: string;
  className?: string;
}

type Bound = { value: string; onChange: (value: string) => void };
type Native<Tag extends "input" | "textarea" | "select"> = Omit<ComponentProps<Tag>, keyof Bound>;

function Field({
  label,
  help,
  error,
  className,
  control,
}: FieldProps & { control: (props: object) => ReactNode }): ReactNode {
  const id = useId();
  const note = error ?? help;
  return (
    <div className={clsx("min-w-0 space-y-1", className)}>
      <label htmlFor={id} className="block font-medium text-xs">
        {label}
      </label>
      {control({ id, "aria-describedby": note && `${id}-note`, "aria-invalid": error ? true : undefined })}
      {note && (
        <p id={`${id}-note`} className={clsx("text-xs", error ? "text-bad" : "text-muted")}>
          {note}
        </p>
      )}
    </div>
  );
}

export function TextField({
  label,
  help,
  error,
  className,
  onChange,
  ...input
}: FieldProps & Bound & Native<"input">): ReactNode {
  const control = (props: object): ReactNode => (
    <input className="control" step="any" {...props} {...input} onChange={(event) => onChange(event.target.value)} />
  );
  return <Field {...{ label, help, error, className, control }} />;
}

export function TextArea(props: FieldProps & Bound & Native<"textarea"> & { isCode?: boolean }): ReactNode {
  const { label, help, error, className, onChange, isCode, ...area } = props;
  const look = clsx("control block", isCode && "font-mono text-xs");
  const control = (own: object): ReactNode => (
    <textarea
      rows={3}
      className={look}
      spellCheck={!isCode}
      {...own}
      {...area}
      onChange={(event) => onChange(event.target.value)}
    />
  );
  return <Field {...{ label, help, error, className, control }} />;
}

/** A value that is its own label, or a value and its label. */
export type Choice = string | readonly [value: string, label: string];

export function SelectField(props: FieldProps & Bound & Native<"select"> & { choices: readonly Choice[] }): ReactNode {
  const { label, help, error, className, onChange, choices, ...select } = props;
  const control = (own: object): ReactNode => (
    <select className="control" {...own} {...select} onChange={(event) => onChange(event.target.value)}>
      {choices
        .map((choice) => (typeof choice === "string" ? [choice, choice] : choice))
        .map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
    </select>
  );
  return <Field {...{ label, help, error, className, control }} />;
}

export function Checkbox(props: {
  label: string;
  help?: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}): ReactNode {
  return (
    <label className="flex items-start gap-2">
      <input
        type="checkbox"
        className="mt-0.5 size-3.5 accent-accent"
        checked={props.checked}
        onChange={(event) => props.onChange(event.target.checked)}
      />
      <span>
        {props.label}
        {props.help && <span className="block text-muted text-xs">{props.help}</span>}
      </span>
    </label>
  );
}

interface RowsProps<Row> {
  /** What one row is, such as "case". */
  noun: string;
  rows: Row[];
  blank: () => Row;
  onChange: (rows: Row[]) => void;
  children: (row: Row, change: (changes: Partial<Row>) => void) => ReactNode;
}

/** A list of like things, each with its own fields, which can be added to and taken from. */
export function EditableRows<Row>({ noun, rows, blank, onChange, children }: RowsProps<Row>): ReactNode {
  return (
    <div className="space-y-2">
      {rows.map((row, index) => (
        <fieldset
          key={index}
          aria-label={`${noun} ${index + 1}`}
          className="flex items-start gap-2 rounded-lg border bg-panel p-3"
        >
          <div className="min-w-0 flex-1">
            {children(row, (changes) => onChange(replaceAt(rows, index, { ...row, ...changes })))}
          </div>
          <Button
            look="quiet"
            className="mt-5"
            aria-label={`Remove ${noun} ${index + 1}`}
            onClick={() => onChange(rows.toSpliced(index, 1))}
          >
            <X />
          </Button>
        </fieldset>
      ))}
      <Button onClick={() => onChange([...rows, blank()])}>
        <Plus /> Add {noun}
      </Button>
    </div>
  );
}
