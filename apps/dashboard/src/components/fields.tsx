import clsx from "clsx";
import { type ComponentProps, type ReactNode, useId, useState } from "react";

interface FieldProps {
  label: string;
  help?: string;
  /** While it is set, the form is not submitted. */
  error?: string;
  /** For a control whose place says what it is. A screen reader still gets the label. */
  hidesLabel?: boolean;
  className?: string;
}

type Bound<Shown = string> = { value: Shown; onChange: (value: string) => void };
type Native<Tag extends "input" | "textarea" | "select"> = Omit<ComponentProps<Tag>, keyof Bound>;

interface FrameProps extends FieldProps {
  children: (attributes: object) => ReactNode;
}

function Frame({ label, help, error, hidesLabel, className, children }: FrameProps): ReactNode {
  const id = useId();
  const note = error ?? help;
  const ref = (control: HTMLInputElement | null): void => control?.setCustomValidity(error ?? "");
  return (
    <div className={clsx("relative flex min-w-0 flex-col gap-1", className)}>
      <label htmlFor={id} className={hidesLabel ? "sr-only" : "font-medium text-xs"}>
        {label}
      </label>
      {children({ id, ref, "aria-describedby": note && `${id}-note`, "aria-invalid": error ? true : undefined })}
      {note && (
        <p id={`${id}-note`} className={clsx("text-xs", error ? "text-bad" : "text-muted")}>
          {note}
        </p>
      )}
    </div>
  );
}

/** The control's own attributes, without what its frame takes. */
function attributesOf<Props extends FieldProps & Pick<Bound, "onChange">>(props: Props): object {
  const { label: _label, help: _help, error: _error, hidesLabel: _hides, className: _look, onChange, ...own } = props;
  return { ...own, onChange: (event: { target: { value: string } }) => onChange(event.target.value) };
}

export function TextField(props: FieldProps & Bound<string | number> & Native<"input">): ReactNode {
  return (
    <Frame {...props}>
      {(framed) => <input className="control" step="any" {...framed} {...attributesOf(props)} />}
    </Frame>
  );
}

/** It grows with its text, from `rows` on. */
export function TextArea({
  isCode,
  rows = 3,
  ...props
}: FieldProps & Bound & Native<"textarea"> & { isCode?: boolean }): ReactNode {
  const look = clsx("control field-sizing-content max-h-96", isCode && "font-mono text-xs");
  return (
    <Frame {...props}>
      {(framed) => (
        <textarea
          rows={rows}
          style={{ minHeight: `calc(${rows}lh + 0.875rem)` }}
          className={look}
          spellCheck={!isCode}
          {...framed}
          {...attributesOf(props)}
        />
      )}
    </Frame>
  );
}

/** A value that is its own label, or a value and its label. */
export type Choice = string | readonly [value: string, label: string];

export function SelectField({
  choices,
  ...props
}: FieldProps & Bound & Native<"select"> & { choices: readonly Choice[] }): ReactNode {
  const options = choices.map((choice) => (typeof choice === "string" ? [choice, choice] : choice));
  return (
    <Frame {...props}>
      {(framed) => (
        <select className="control" {...framed} {...attributesOf(props)}>
          {options.map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Frame>
  );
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

type Typed<Value> = FieldProps & { value: Value; onChange: (value: Value) => void };

/** Undefined while it is empty. */
export function NumberField({ value, onChange, ...field }: Typed<number | undefined> & Native<"input">): ReactNode {
  return (
    <TextField
      {...field}
      type="number"
      value={value ?? ""}
      onChange={(text) => onChange(text === "" ? undefined : Number(text))}
    />
  );
}

/** Short names, separated by commas. */
export function NamesField({ value, onChange, ...field }: Typed<string[]>): ReactNode {
  const [text, setText] = useState(value.join(", "));
  function change(typed: string): void {
    setText(typed);
    onChange(typed.split(",").flatMap((name) => name.trim() || []));
  }
  return <TextField {...field} placeholder="separated by commas" value={text} onChange={change} />;
}

/** Phrases, one a line. Their spaces are kept. */
export function LinesField({ value, onChange, ...field }: Typed<string[]> & { required?: boolean }): ReactNode {
  const [text, setText] = useState(value.join("\n"));
  function change(typed: string): void {
    setText(typed);
    onChange(typed.split("\n").filter(Boolean));
  }
  return <TextArea {...field} rows={1} placeholder="one a line" value={text} onChange={change} />;
}
