import { type ComponentProps, type ReactNode, useState } from "react";
import { useAction } from "../lib/queries.ts";
import { Button, type Look } from "./button.tsx";
import { Form } from "./form.tsx";
import { Notice } from "./notice.tsx";
import { Overlay } from "./overlay.tsx";

interface Props extends Look, ComponentProps<"button"> {
  act: () => Promise<unknown>;
  /** A question to ask first. */
  confirm?: string;
}

/** A button that changes something, and says why if that was refused. */
export function ActionButton({ act, confirm, disabled, ...props }: Props): ReactNode {
  const [isAsking, setAsking] = useState(false);
  const action = useAction(act);
  return (
    <>
      <Button
        {...props}
        disabled={disabled || action.isPending}
        onClick={() => (confirm ? setAsking(true) : action.mutate())}
      />
      {isAsking && (
        <Overlay title="Are you sure?" onClose={() => setAsking(false)}>
          <Form submit={act} onDone={() => setAsking(false)} submitLabel="Confirm">
            <p>{confirm}</p>
          </Form>
        </Overlay>
      )}
      {action.error && (
        <Overlay title="That did not work" onClose={action.reset}>
          <Notice tone="bad">{action.error.message}</Notice>
        </Overlay>
      )}
    </>
  );
}
