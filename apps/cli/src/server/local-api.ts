import { randomBytes, timingSafeEqual } from "node:crypto";
import type { Stack } from "@lenser/local-stack";

const SIGN_IN_PATH = "/local/sign-in";

export interface LocalApi {
  fetch(request: Request): Promise<Response>;
  /** Signs the local owner in, for as long as this process runs. */
  signInPath: string;
}

/** The stack's API, and a link that works like one of Supabase's magic links. */
export function createLocalApi(stack: Stack): LocalApi {
  const token = Buffer.from(randomBytes(24).toString("hex"));

  async function signIn(url: URL): Promise<Response> {
    const given = Buffer.from(url.searchParams.get("token") ?? "");
    if (given.length !== token.length || !timingSafeEqual(given, token)) {
      return new Response("This link is out of date. Use the one that `lenser serve` printed last.", { status: 403 });
    }
    const { access_token, refresh_token, token_type, expires_in } = await stack.ownerSession();
    const session = new URLSearchParams({ access_token, refresh_token, token_type, expires_in: String(expires_in) });
    return new Response(null, { status: 303, headers: { location: `/#${session}`, "cache-control": "no-store" } });
  }

  return {
    signInPath: `${SIGN_IN_PATH}?token=${token}`,
    fetch(request) {
      const url = new URL(request.url);
      return url.pathname === SIGN_IN_PATH ? signIn(url) : stack.fetch(request);
    },
  };
}
