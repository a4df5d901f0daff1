import { LenserError } from "@lenser/contract";
import { claimServer } from "@lenser/local-stack";
import { embeddedBackend, openHome } from "../backend.ts";
import { printLines, say } from "../console.ts";
import { interruption, untilAborted } from "../interruption.ts";
import { launchWorker } from "../launch-worker.ts";
import { listen } from "../server/listen.ts";
import { createLocalApi } from "../server/local-api.ts";
import { seedExample } from "../server/seed-example.ts";
import { loadSettings, type Settings } from "../settings/settings.ts";

interface ServeOptions {
  port?: number;
  worker: boolean;
  example?: boolean;
}

interface Serving extends ServeOptions {
  settings: Settings;
  signal: AbortSignal;
  /** These run in reverse order when the command ends, for whatever reason. */
  closers: (() => Promise<void>)[];
}

export async function serve(options: ServeOptions): Promise<void> {
  const serving: Serving = { ...options, signal: interruption(), settings: await loadSettings(), closers: [] };
  const { SUPABASE_URL } = serving.settings.env;
  try {
    const link = await (SUPABASE_URL ? serveProject(serving, SUPABASE_URL) : serveEmbedded(serving));
    await printLines(["Lenser is running. Ctrl-C stops it. Open the dashboard:", link]);
    await untilAborted(serving.signal);
    say("Stopping…");
  } finally {
    for (const close of serving.closers.reverse()) await close();
  }
}

async function serveEmbedded(serving: Serving): Promise<string> {
  const { settings, signal, closers } = serving;
  const claim = await claimServer(settings.env.LENSER_HOME);
  closers.push(claim.release);
  const server = await listen(serving.port);
  closers.push(server.close);
  const stack = await openHome(settings.env);
  closers.push(stack.close);

  const api = createLocalApi(stack);
  server.open({ api_url: server.url, publishable_key: stack.publishableKey }, api.fetch);
  await startWorker(serving, stack.databaseUrl, true);
  if (serving.example) {
    const session = { lenser: embeddedBackend(stack).lenser, settings, signal };
    await seedExample({ ...session, workspaceId: undefined, ensureWorker: async () => {} });
  }
  await claim.announce({
    api_url: server.url,
    dashboard_url: server.url,
    publishable_key: stack.publishableKey,
    database_url: stack.databaseUrl,
  });
  return server.url + api.signInPath;
}

async function serveProject(serving: Serving, url: string): Promise<string> {
  const { SUPABASE_PUBLISHABLE_KEY, DATABASE_URL } = serving.settings.env;
  if (!SUPABASE_PUBLISHABLE_KEY) throw new LenserError("With SUPABASE_URL, set SUPABASE_PUBLISHABLE_KEY too");
  const server = await listen(serving.port);
  serving.closers.push(server.close);
  server.open({ api_url: url, publishable_key: SUPABASE_PUBLISHABLE_KEY });
  if (DATABASE_URL) await startWorker(serving, DATABASE_URL, false);
  else if (serving.worker) say("No worker runs here, since DATABASE_URL is not set.");
  return server.url;
}

async function startWorker(serving: Serving, databaseUrl: string, isEmbedded: boolean): Promise<void> {
  if (!serving.worker) return;
  const launch = { databaseUrl, isEmbedded, processName: "lenser serve", logLevel: "warn" } as const;
  serving.closers.push((await launchWorker(serving.settings, launch)).stop);
}
