import type { Check } from "./check.ts";
import { exactMatch } from "./checks/exact-match.ts";
import { expected } from "./checks/expected.ts";
import { jsonDiff } from "./checks/json-diff.ts";
import { number } from "./checks/number.ts";

/** Every check, in the order that a rubric editor offers them. */
export const checks: Check[] = [expected, exactMatch, number, jsonDiff];
