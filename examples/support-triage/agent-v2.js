import { answer } from "./triage.js";

// Version 2 reads only the first sentence, to skip signatures and quoted replies. It also skips much else.
await answer((message) => message.toLowerCase().split(/[.!?]\s/)[0]);
