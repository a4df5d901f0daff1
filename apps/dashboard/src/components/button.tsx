import clsx from "clsx";
import type { ComponentProps, ReactNode } from "react";
import { Link } from "react-router";

const LOOKS = {
  primary: "bg-ink text-page hover:opacity-85",
  plain: "border bg-page hover:bg-hover",
  quiet: "text-muted hover:bg-hover hover:text-ink",
  danger: "border text-bad hover:bg-bad-soft",
};

export interface Look {
  look?: keyof typeof LOOKS;
}

function classesOf(look: Look["look"], extra: string | undefined): string {
  const base =
    "inline-flex h-7.5 shrink-0 items-center justify-center gap-1.5 whitespace-nowrap rounded-md px-2.5 font-medium";
  return clsx(base, "disabled:opacity-50 [&>svg]:size-3.5", LOOKS[look ?? "plain"], extra);
}

export function Button({ look, className, ...props }: Look & ComponentProps<"button">): ReactNode {
  return <button type="button" className={classesOf(look, className)} {...props} />;
}

export function LinkButton({ look, className, ...props }: Look & ComponentProps<typeof Link>): ReactNode {
  return <Link className={classesOf(look, className)} {...props} />;
}
