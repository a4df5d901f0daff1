import { answer } from "./triage.js";

await answer((message) => message.toLowerCase());
