import { defineCheck } from "../check.ts";
import { compileMatcher } from "../matchers/matcher.ts";
import { matcherSchema } from "../matchers/matcher-keys.ts";

export const matches = defineCheck({
  type: "matches",
  label: "Matches",
  description: "Every output meets the same matcher: phrases, a regex, a schema, tool calls or a meaning.",
  needsExpected: false,
  options: matcherSchema,
  compile: compileMatcher,
});
