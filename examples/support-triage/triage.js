// A small support agent: it routes a customer's message to a team and finds the order number.

import { json } from "node:stream/consumers";

const TEAMS = [
  ["billing", ["refund", "charged", "invoice", "payment", "receipt"]],
  ["account", ["password", "sign in", "locked", "email address"]],
  ["shipping", ["parcel", "deliver", "tracking", "arrive", "courier"]],
  ["product", ["broken", "manual", "size", "leak", "battery"]],
];

export async function answer(clean) {
  const { message } = await json(process.stdin);
  const text = clean(message);
  const [team = "general"] = TEAMS.find(([, words]) => words.some((word) => text.includes(word))) ?? [];
  const order = /\b[a-z]{2}-\d{4}\b/.exec(text)?.[0].toUpperCase() ?? null;
  console.log(JSON.stringify({ team, order }));
}
