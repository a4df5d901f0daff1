// A stand-in, so that the suite runs as it is. Point lenser.toml at your own agent, and delete this file.

import { json } from "node:stream/consumers";

const { prompt } = await json(process.stdin);
const order = /#(\d+)/.exec(prompt)?.[1];

if (order) console.log(JSON.stringify({ order: Number(order), status: "shipped" }));
else if (/open/i.test(prompt)) console.log("We are open from 9:00 to 17:00.");
else console.log("Sorry, I can only help with orders and opening hours.");
