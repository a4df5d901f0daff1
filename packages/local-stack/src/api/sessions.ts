import { randomBytes } from "node:crypto";
import type { Client } from "pg";
import { z } from "zod";
import { StackError } from "../errors.ts";
import type { Secrets } from "../home/secrets.ts";
import type { Lite } from "./lite.ts";

const sessionSchema = z.looseObject({
  access_token: z.string(),
  refresh_token: z.string(),
  token_type: z.string(),
  expires_in: z.number(),
  expires_at: z.number(),
});

export type Session = z.infer<typeof sessionSchema>;

/** Signs a user in without a password, by storing a refresh token and redeeming it as any client would. */
export async function startSession(client: Client, lite: Lite, secrets: Secrets, userId: string): Promise<Session> {
  const refreshToken = randomBytes(24).toString("hex");
  await client.query(
    `with session as (
       insert into auth.sessions (id, user_id, aal) values (gen_random_uuid(), $1, 'aal1') returning id, user_id
     )
     insert into auth.refresh_tokens (id, token, user_id, session_id, revoked)
     select gen_random_uuid(), $2, user_id, id, false
     from session`,
    [userId, refreshToken],
  );
  const response = await lite.fetch(
    new Request("http://127.0.0.1/auth/v1/token?grant_type=refresh_token", {
      method: "POST",
      headers: { apikey: secrets.publishableKey, "content-type": "application/json" },
      body: JSON.stringify({ refresh_token: refreshToken }),
    }),
  );
  if (!response.ok) throw new StackError(`Could not start a session: ${await response.text()}`);
  return sessionSchema.parse(await response.json());
}

/** A token that belongs to no session, so it costs no query and cannot be refreshed. */
export async function signAccessToken(secrets: Secrets, userId: string): Promise<string> {
  const { SignJWT } = await import("jose/jwt/sign");
  return new SignJWT({ role: "authenticated" })
    .setProtectedHeader({ alg: "HS256", typ: "JWT" })
    .setSubject(userId)
    .setAudience("authenticated")
    .setExpirationTime("1 day")
    .sign(Buffer.from(secrets.jwtSecret));
}
