import type { Client } from "pg";
import { z } from "zod";
import { codeOf, StackError } from "../errors.ts";

const OWNER_EMAIL = "owner@lenser.localhost";
const MIN_PASSWORD_CHARACTERS = 8;
// bcrypt ignores whatever follows.
const MAX_PASSWORD_BYTES = 72;
const UNIQUE_VIOLATION = "23505";

const emailSchema = z.email({ pattern: z.regexes.html5Email }).max(255);

export interface NewUser {
  email: string;
  password: string;
  /** bcrypt's cost. Lower it only for throwaway accounts. */
  hashRounds?: number;
}

export async function createUser(client: Client, { email, password, hashRounds = 10 }: NewUser): Promise<string> {
  const address = email.trim().toLowerCase();
  if (!emailSchema.safeParse(address).success) throw new StackError(`"${email}" is not an email address.`);
  if ([...password].length < MIN_PASSWORD_CHARACTERS) {
    throw new StackError(`The password must have at least ${MIN_PASSWORD_CHARACTERS} characters.`);
  }
  if (Buffer.byteLength(password) > MAX_PASSWORD_BYTES) {
    throw new StackError(`The password must have at most ${MAX_PASSWORD_BYTES} bytes.`);
  }
  const { hash } = await import("bcryptjs");
  try {
    return await insertAccount(client, address, await hash(password, hashRounds), {});
  } catch (error) {
    if (codeOf(error) === UNIQUE_VIOLATION) throw new StackError(`There is already an account for ${address}.`);
    throw error;
  }
}

/** The local owner has no password: whoever can read the home's secrets is the owner. */
export function createOwner(client: Client): Promise<string> {
  return insertAccount(client, OWNER_EMAIL, null, { local_owner: true });
}

export async function findOwner(client: Client): Promise<string | undefined> {
  const { rows } = await client.query<{ id: string }>(
    "select id from auth.users where raw_app_meta_data ? 'local_owner'",
  );
  return rows[0]?.id;
}

async function insertAccount(client: Client, email: string, hash: string | null, metadata: object): Promise<string> {
  const id = crypto.randomUUID();
  await client.query(
    `with account as (
       insert into auth.users (id, email, encrypted_password, raw_app_meta_data, email_confirmed_at)
       values ($1, $2, $3, $4, now())
       returning id, email
     )
     insert into auth.identities (id, provider, provider_id, user_id, identity_data)
     select gen_random_uuid(), 'email', id, id, jsonb_build_object('sub', id, 'email', email)
     from account`,
    [id, email, hash, { provider: "email", providers: ["email"], ...metadata }],
  );
  return id;
}
