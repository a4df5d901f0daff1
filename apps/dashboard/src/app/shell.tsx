import { counted } from "@lenser/contract";
import clsx from "clsx";
import { Cpu, Crosshair, FlaskConical, LogOut, SunMoon, Table2, Users, Workflow } from "lucide-react";
import { type ReactNode, Suspense, useLayoutEffect } from "react";
import { Link, useLocation } from "react-router";
import { Button } from "../components/button.tsx";
import { Loading, Notice } from "../components/notice.tsx";
import { WorkspaceSwitcher } from "../features/workspaces/workspace-switcher.tsx";
import { preference } from "../lib/preference.ts";
import { isOutage } from "../lib/queries.ts";
import { useWorkerStatus } from "../lib/shared-queries.ts";
import { sectionOf } from "../lib/url-state.ts";
import { PageBoundary } from "./page-boundary.tsx";

const PAGES = [
  ["/evaluations", "Evaluations", FlaskConical],
  ["/validation", "Validation", Table2],
  ["/targets", "Targets", Crosshair],
  ["/workflows", "Workflows", Workflow],
  ["/models", "Models", Cpu],
  ["/members", "Members", Users],
] as const;

interface Props {
  email: string;
  onSignOut: () => void;
  children: ReactNode;
}

export function Shell({ email, onSignOut, children }: Props): ReactNode {
  const { pathname } = useLocation();
  const section = sectionOf(pathname);
  return (
    <div className="min-h-screen md:flex">
      <aside className="flex shrink-0 flex-col gap-3 border-b bg-panel p-3 md:sticky md:top-0 md:h-screen md:w-54 md:border-r md:border-b-0">
        <p className="flex items-center gap-2 px-1 font-semibold text-sm">
          <img src="/icon.svg" alt="" className="size-5" /> Lenser
        </p>
        <WorkspaceSwitcher />
        <nav aria-label="Pages" className="flex flex-wrap gap-0.5 md:flex-1 md:flex-col">
          {PAGES.map(([to, label, Icon]) => (
            <Link
              key={to}
              to={to}
              aria-current={to === section ? "page" : undefined}
              className={clsx(
                "flex items-center gap-2 rounded-md px-2 py-1.5 font-medium",
                to === section ? "bg-hover" : "text-muted hover:text-ink",
              )}
            >
              <Icon className="size-4" /> {label}
            </Link>
          ))}
        </nav>
        <div className="flex items-center">
          <span title={email} className="min-w-0 flex-1 truncate px-1 text-muted text-xs">
            {email}
          </span>
          <ThemeButton />
          <Button look="quiet" aria-label="Sign out" title="Sign out" onClick={onSignOut}>
            <LogOut />
          </Button>
        </div>
      </aside>
      <main className="min-w-0 flex-1">
        <div className="px-4 pt-4 empty:hidden md:px-6">
          <Banner />
        </div>
        <PageBoundary path={pathname}>
          <Suspense fallback={<Loading />}>{children}</Suspense>
        </PageBoundary>
      </main>
    </div>
  );
}

const theme = preference("theme");

function ThemeButton(): ReactNode {
  const chosen = theme.use();
  useLayoutEffect(() => document.documentElement.setAttribute("data-theme", chosen ?? "system"), [chosen]);
  const isDark = chosen ? chosen === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  return (
    <Button
      look="quiet"
      aria-label="Switch theme"
      title="Switch theme"
      onClick={() => theme.set(isDark ? "light" : "dark")}
    >
      <SunMoon />
    </Button>
  );
}

function Banner(): ReactNode {
  const { data, error } = useWorkerStatus();
  if (isOutage(error)) {
    return <Notice tone="bad">Lenser cannot be reached. What is shown may be old. This page keeps trying.</Notice>;
  }
  if (!data || data.workers > 0 || data.waiting === 0) return null;
  return (
    <Notice tone="warn">
      No worker is alive, with {counted(data.waiting, "run")} waiting. Start one with <code>lenser worker</code>.
    </Notice>
  );
}
