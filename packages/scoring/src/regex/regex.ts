import { messageOf } from "@lenser/contract";
import { RE2JS } from "re2js";
import { ConfigError } from "../config-error.ts";

export interface Regex {
  extractLast(text: string): Promise<string | undefined>;
}

export async function compileRegex(pattern: string): Promise<Regex> {
  try {
    const compiled = RE2JS.compile(pattern);
    return {
      async extractLast(text) {
        const matcher = compiled.matcher(text);
        let last: string | undefined;
        while (matcher.find()) last = matcher.group(Math.min(1, matcher.groupCount())) ?? "";
        return last;
      },
    };
  } catch (error) {
    throw new ConfigError(messageOf(error));
  }
}
