import { afterAll, expect, test } from "vitest";
import { createTestStack } from "../support/stack.ts";

const [first, second] = await Promise.all([createTestStack(), createTestStack()]);
afterAll(() => Promise.all([first.close(), second.close()]));

test("each test stack has a database of its own", async () => {
  const { id } = await first.addUser("Ada");
  expect(await first.sql("select id from auth.users where id = $1", [id])).toEqual([{ id }]);
  expect(await second.sql("select id from auth.users where id = $1", [id])).toEqual([]);
});

test("a test user's token and password both work over HTTP", async () => {
  const { id, email, password, accessToken } = await first.addUser("Ada");
  const headers = { apikey: first.publishableKey, "content-type": "application/json" };
  const byToken = await fetch(`${first.apiUrl}/auth/v1/user`, {
    headers: { ...headers, authorization: `Bearer ${accessToken}` },
  });
  const byPassword = await fetch(`${first.apiUrl}/auth/v1/token?grant_type=password`, {
    method: "POST",
    headers,
    body: JSON.stringify({ email, password }),
  });
  expect(await byToken.json()).toMatchObject({ id, email });
  expect(await byPassword.json()).toMatchObject({ user: { id } });
});
