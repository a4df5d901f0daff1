import { type Lenser, lenserOn } from "@lenser/client";
import { LenserError, messageOf } from "@lenser/contract";
import { openStack, type Stack } from "@lenser/local-stack";
import { migrationsDir } from "./package-paths.ts";
import type { Environment } from "./settings/environment.ts";
import { validators } from "./validators.ts";

/** Where a command's data lives: a Supabase project, or the embedded stack. */
export interface Backend {
  lenser: Lenser;
  isEmbedded: boolean;
  /** For a worker of the command's own. A project's is known only from DATABASE_URL. */
  databaseUrl: string | undefined;
  /** Who is signed in. The service key and an API token are nobody. */
  userId?: string;
  /** The one workspace that an API token may use. */
  workspaceId?: string;
  close(): Promise<void>;
}

export function openHome(env: Environment): Promise<Stack> {
  return openStack({ home: env.LENSER_HOME, migrationsDir });
}

export async function openBackend(env: Environment): Promise<Backend> {
  const { SUPABASE_URL, LENSER_TOKEN: token } = env;
  const backend = SUPABASE_URL ? await projectBackend(SUPABASE_URL, env) : embeddedBackend(await openHome(env));
  if (!token) return backend;
  const lenser = lenserOn(backend.lenser.supabase, validators, token);
  try {
    return { ...backend, lenser, userId: undefined, workspaceId: (await lenser.workspaces.list()).items[0]?.id };
  } catch (error) {
    await backend.close();
    const place = SUPABASE_URL ?? `${env.LENSER_HOME}, since SUPABASE_URL is not set`;
    throw new LenserError(`Could not use LENSER_TOKEN on ${place}: ${messageOf(error)}`);
  }
}

async function projectBackend(url: string, env: Environment): Promise<Backend> {
  const lenser = await signIn(url, env);
  return {
    lenser,
    userId: (await lenser.supabase.auth.getSession()).data.session?.user.id,
    isEmbedded: false,
    databaseUrl: env.DATABASE_URL,
    close: () => lenser.supabase.auth.stopAutoRefresh(),
  };
}

/** Each process calls the database itself, so that none depends on another to stay alive. */
export function embeddedBackend(stack: Stack): Backend {
  const lenser = lenserOn({ rpc: stack.ownerRpc } as unknown as Lenser["supabase"], validators);
  return { lenser, userId: stack.ownerId, isEmbedded: true, databaseUrl: stack.databaseUrl, close: stack.close };
}

async function signIn(url: string, env: Environment): Promise<Lenser> {
  const { LENSER_EMAIL: email, LENSER_PASSWORD: password, SUPABASE_PUBLISHABLE_KEY: key, SUPABASE_SECRET_KEY } = env;
  const { createLenser } = await import("./sdk.ts");
  const options = { auth: { persistSession: false }, global: { fetch: fetchQuietly } };
  if (env.LENSER_TOKEN && key) return createLenser({ url, key, ...options });
  if (email && password && key) {
    const lenser = createLenser({ url, key, ...options });
    const { error } = await lenser.supabase.auth.signInWithPassword({ email, password });
    if (error) throw new LenserError(`Could not sign in to ${url} as ${email}: ${error.message}`);
    return lenser;
  }
  if (SUPABASE_SECRET_KEY) return createLenser({ url, key: SUPABASE_SECRET_KEY, ...options });
  throw new LenserError(
    "SUPABASE_URL is set, so Lenser must sign in there: set SUPABASE_PUBLISHABLE_KEY, LENSER_EMAIL and " +
      "LENSER_PASSWORD, or that key and LENSER_TOKEN, or else SUPABASE_SECRET_KEY. " +
      "To use the embedded stack, unset SUPABASE_URL.",
  );
}

/** supabase-js prints a stack trace when a request to sign in gets no answer. As a 503 it is reported or retried. */
async function fetchQuietly(...request: Parameters<typeof fetch>): Promise<Response> {
  try {
    return await fetch(...request);
  } catch (error) {
    if (!String(request[0]).includes("/auth/v1/")) throw error;
    // It reads the message from the response itself, not from its body.
    return Object.assign(new Response(null, { status: 503 }), {
      message: messageOf((error as Error).cause ?? error) || "no answer",
    });
  }
}
