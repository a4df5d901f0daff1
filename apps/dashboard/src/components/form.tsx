import type { ReactNode } from "react";
import { useAction } from "../lib/queries.ts";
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
      <div className="form-actions">
        <Button type="submit" look="primary" disabled={disabled || action.isPending} aria-busy={action.isPending}>
          {submitLabel}
        </Button>
        {aside}
      </div>
    </form>
  );
}
