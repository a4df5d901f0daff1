import { allItems, type Lenser, lenserOn, type RescoreOptions, retryingSupabase } from "@lenser/client";
import { LenserError, type Workspace } from "@lenser/contract";
import { findServer } from "@lenser/local-stack";
import type { Declarations, Runner } from "@lenser/runner";
import type { Worker } from "@lenser/worker";
import { type Backend, openBackend } from "./backend.ts";
import { warn } from "./console.ts";
import { interruption } from "./interruption.ts";
import { createRunner, launchWorker, scoringModelsOf } from "./launch.ts";
import { hasOwnProviders, providersDigest } from "./settings/providers.ts";
import type { Settings } from "./settings/settings.ts";
import { projectDeclarations } from "./targets/local-targets.ts";
import { validators } from "./validators.ts";

/** What a command that talks to Lenser works with. */
export interface Session {
  lenser: Lenser;
  settings: Settings;
  userId: string | undefined;
  workspaceId: string | undefined;
  /** Names mean the user's own things, outside any workspace. */
  isPersonal: boolean;
  /** Aborted when the user interrupts, or the command's time is up. */
  signal: AbortSignal;
  /** What the command's runner may call. */
  declarations: Declarations;
  runner: Runner;
  /** Starts a worker for the command's duration, unless running one is somebody else's job. */
  ensureWorker(): Promise<void>;
  /** What ties a run to this command's runner, models and worker. Starts the runner if the run needs it. */
  runOptions(needs?: { runner: boolean }): Promise<RescoreOptions>;
}

export interface SessionOptions {
  /** Such as "lenser eval". */
  processName: string;
  /** False for --no-workspace. */
  workspace?: string | false;
  /** In seconds. */
  timeout?: number;
}

export async function withSession<Outcome>(
  settings: Settings,
  options: SessionOptions,
  use: (session: Session) => Promise<Outcome>,
): Promise<Outcome> {
  const signal = AbortSignal.any([interruption(), ...(options.timeout ? [deadline(options.timeout)] : [])]);
  const backend = await openBackend(settings.env);
  try {
    return await withSessionOn(backend, settings, { ...options, signal }, use);
  } finally {
    await backend.close();
  }
}

export async function withSessionOn<Outcome>(
  backend: Backend,
  settings: Settings,
  { processName, workspace, signal }: SessionOptions & { signal: AbortSignal },
  use: (session: Session) => Promise<Outcome>,
): Promise<Outcome> {
  const { databaseUrl, isEmbedded, userId } = backend;
  let isClosing = false;
  const supabase = retryingSupabase(backend.lenser.supabase, () => {
    signal.throwIfAborted();
    if (isClosing) throw new LenserError("The command has ended");
    warn("Lenser's database does not answer. Trying again for up to a minute.");
  });
  const lenser = lenserOn(supabase, validators);
  const runner = createRunner(lenser, settings, { declarations: () => session.declarations });
  let worker: Promise<Worker> | undefined;
  let registered: Promise<void> | undefined;
  let isReserving = false;

  async function ensureWorker(): Promise<void> {
    const role = !worker && databaseUrl && (await ownWorkerRole({ ...backend, lenser }, settings));
    if (databaseUrl && (role || isReserving) && !isClosing) {
      const reservation = { runnerId: runner.id, only: role !== "all runs" };
      worker ??= launchWorker(settings, { databaseUrl, isEmbedded, processName, logLevel: "error", reservation });
    }
    await worker;
  }

  async function runOptions(needs?: { runner: boolean }): Promise<RescoreOptions> {
    isReserving ||= Boolean(worker ?? (databaseUrl && (await ownWorkerRole({ ...backend, lenser }, settings))));
    const { targets, scorers } = session.declarations;
    if (!isReserving && !needs?.runner && targets.size + scorers.size === 0) return scoringModelsOf(settings);
    registered ??= runner.register();
    await registered;
    return { ...scoringModelsOf(settings), runner: { id: runner.id, reserved: isReserving } };
  }

  const session: Session = {
    ...{ lenser, settings, userId, signal, runner, ensureWorker, runOptions },
    workspaceId: workspace ? await findWorkspace(lenser, workspace) : backend.workspaceId,
    isPersonal: workspace === false,
    declarations: projectDeclarations(settings.config),
  };
  try {
    return await use(session);
  } finally {
    isClosing = true;
    await Promise.all([
      runner.stop(),
      worker?.then(
        (started) => started.stop(),
        () => {},
      ),
    ]);
  }
}

/** Whether a bare name may mean this. Without --workspace, it never means what someone else put in a workspace. */
export function isMeantByName(
  { workspaceId, isPersonal, userId }: Session,
  { ai_lenser_id, owner_lenser_id }: { ai_lenser_id: string | null; owner_lenser_id: string },
): boolean {
  if (workspaceId || ai_lenser_id === null) return true;
  return !isPersonal && (userId ?? owner_lenser_id) === owner_lenser_id;
}

function deadline(seconds: number): AbortSignal {
  const controller = new AbortController();
  setTimeout(() => controller.abort(new LenserError(`Timed out after ${seconds} s`)), seconds * 1000).unref();
  return controller.signal;
}

/**
 * With `lenser serve` running, the workers are the ones that its user chose, even if that is none. But a command that
 * was given other providers than its worker has must not be answered by that worker's.
 */
async function ownWorkerRole(
  { isEmbedded, lenser }: Backend,
  settings: Settings,
): Promise<"all runs" | "own runs" | undefined> {
  if (!isEmbedded) return (await lenser.workers.status()).workers === 0 ? "all runs" : undefined;
  const server = await findServer(settings.env.LENSER_HOME);
  if (!server) return "all runs";
  const differs =
    server.providers_digest && hasOwnProviders(settings) && server.providers_digest !== providersDigest(settings);
  return differs ? "own runs" : undefined;
}

async function findWorkspace(lenser: Lenser, nameOrId: string): Promise<string> {
  const named: Workspace[] = [];
  for await (const workspace of allItems((page) => lenser.workspaces.list(page))) {
    if (nameOrId === workspace.name || nameOrId === workspace.id) named.push(workspace);
  }
  // Anyone can send an invitation to a workspace of any name.
  const joined = named.filter(({ is_invitation }) => !is_invitation);
  const ids = (joined.length > 0 ? joined : named).map(({ id }) => id);
  if (ids.length > 1) throw new LenserError(`Several workspaces are named "${nameOrId}". Use an id: ${ids.join(", ")}`);
  if (!ids[0]) throw new LenserError(`You are in no workspace named "${nameOrId}"`);
  return ids[0];
}
