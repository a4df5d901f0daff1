import type { Lenser } from "@lenser/client";
import { LenserError } from "@lenser/contract";
import { openStack, type Stack } from "@lenser/local-stack";
import { migrationsDir } from "./package-paths.ts";
import { createLenser } from "./sdk.ts";
import type { Environment } from "./settings/environment.ts";

/** Where a command's data lives: a Supabase project, or the embedded stack. */
export interface Backend {
  lenser: Lenser;
  isEmbedded: boolean;
  /** For a worker of the command's own. A project's is known only from DATABASE_URL. */
  databaseUrl: string | undefined;
  close(): Promise<void>;
}

export function openHome(env: Environment): Promise<Stack> {
  return openStack({ home: env.LENSER_HOME, migrationsDir });
}

export async function openBackend(env: Environment): Promise<Backend> {
  if (!env.SUPABASE_URL) return embeddedBackend(await openHome(env));
  const lenser = await signIn(env.SUPABASE_URL, env);
  return {
    lenser,
    isEmbedded: false,
    databaseUrl: env.DATABASE_URL,
    close: () => lenser.supabase.auth.stopAutoRefresh(),
  };
}

/** Each process has the API in itself, so that none depends on another to stay alive. */
export function embeddedBackend(stack: Stack): Backend {
  const lenser = createLenser({
    url: "http://localhost",
    key: stack.publishableKey,
    accessToken: stack.ownerAccessToken,
    global: { fetch: (input, init) => stack.fetch(new Request(input, init)) },
  });
  return { lenser, isEmbedded: true, databaseUrl: stack.databaseUrl, close: stack.close };
}

async function signIn(url: string, env: Environment): Promise<Lenser> {
  const { LENSER_EMAIL: email, LENSER_PASSWORD: password, SUPABASE_PUBLISHABLE_KEY: key, SUPABASE_SECRET_KEY } = env;
  const auth = { persistSession: false };
  if (email && password && key) {
    const lenser = createLenser({ url, key, auth });
    const { error } = await lenser.supabase.auth.signInWithPassword({ email, password });
    if (error) throw new LenserError(`Could not sign in to ${url} as ${email}: ${error.message}`);
    return lenser;
  }
  if (SUPABASE_SECRET_KEY) return createLenser({ url, key: SUPABASE_SECRET_KEY, auth });
  throw new LenserError(
    "SUPABASE_URL is set, so Lenser must sign in there: set SUPABASE_PUBLISHABLE_KEY, LENSER_EMAIL and " +
      "LENSER_PASSWORD, or else SUPABASE_SECRET_KEY. To use the embedded stack, unset SUPABASE_URL.",
  );
}
