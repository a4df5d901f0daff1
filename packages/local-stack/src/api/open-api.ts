import { withClient } from "../database/connect.ts";
import type { Secrets } from "../home/secrets.ts";
import { createUser, type NewUser } from "./accounts.ts";
import { startLite } from "./lite.ts";
import { allowLocalPages, restrictRoutes } from "./routes.ts";
import { type Session, signAccessToken, startSession } from "./sessions.ts";

export interface Api {
  fetch(request: Request): Promise<Response>;
  addUser(user: NewUser): Promise<string>;
  sessionFor(userId: string): Promise<Session>;
  accessTokenFor(userId: string): Promise<string>;
  close(): Promise<void>;
}

/** Supabase's REST and Auth APIs on a prepared database. The schema is read once, so migrate first. */
export async function openApi(databaseUrl: string, secrets: Secrets): Promise<Api> {
  const lite = await startLite(databaseUrl, secrets);
  return {
    fetch: allowLocalPages(restrictRoutes(lite.fetch)),
    addUser: (user) => withClient(databaseUrl, (client) => createUser(client, user)),
    sessionFor: (userId) => withClient(databaseUrl, (client) => startSession(client, lite, secrets, userId)),
    accessTokenFor: (userId) => signAccessToken(secrets, userId),
    close: lite.close,
  };
}
