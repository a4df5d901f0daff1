import { limits } from "@lenser/contract";
import type { ReadOptions } from "@lenser/formats";
import { type Command, Option } from "commander";
import { baselineFileFlag, nonEmpty, numberFrom, setBaselineFlag, withGateFlags } from "../flags.ts";
import { type GroundTruthFlags, withGroundTruthFlags } from "../ground-truths/flags.ts";
import type { ConclusionOptions } from "../runs/conclude.ts";

/** The flags of `lenser eval`. */
export interface EvalOptions extends ConclusionOptions, GroundTruthFlags, Omit<ReadOptions, "onWarning"> {
  name?: string;
  outputs?: string;
  command?: string;
  url?: string;
  model?: string;
  prompt?: string;
  target?: string;
  rubric?: string;
  check?: string;
  iterations?: number;
  concurrency?: number;
  /** In seconds. */
  caseTimeout?: number;
  baseline?: string;
  workspace?: string;
  timeout?: number;
}

const seconds = numberFrom(0.001, 1_000_000, { whole: false });

export function withEvalFlags(command: Command): Command {
  const sources = ["outputs", "command", "url", "target"];
  const flag = (flags: string, help: string, conflicts: string[] = []): Option => {
    const option = new Option(flags, help).argParser(nonEmpty);
    return option.conflicts(conflicts.filter((name) => name !== option.attributeName()));
  };
  command
    .optionsGroup("Where outputs come from (default: the suite's own, or the one target in lenser.toml):")
    .addOption(flag("--outputs <file>", "recorded outputs", [...sources, "model"]))
    .addOption(
      flag("--command <command>", "runs once per case, with the input as JSON on stdin", [...sources, "model"]),
    )
    .addOption(flag("--url <url>", "is sent each input as JSON, by POST", [...sources, "model"]))
    .addOption(flag("--target <name>", "a target from lenser.toml or the database", sources))
    .addOption(flag("--model <name>", "answers --prompt, or replaces the model of --target"))
    .addOption(flag("--prompt <template>", "a template with [[labels]] (default: [[prompt]])", sources))
    .option("--iterations <count>", "calls for each case", numberFrom(1, limits.iterations))
    .option("--concurrency <count>", "calls at once (default: 8)", numberFrom(1, 1000))
    .option("--case-timeout <seconds>", "for each call of --command or --url (default: 300)", seconds)
    .optionsGroup("Suite and rubric:")
    .addOption(flag("--name <name>", "the evaluation's name (default: the suite's, or the file's)"))
    .addOption(flag("--rubric <file>", "a JSON list of criteria", ["check"]))
    .addOption(flag("--check <type>", "one criterion of this type, which must score 1"))
    .addOption(flag("--sheet <name>", "the sheet of a workbook, by name or number"))
    .addOption(flag("--encoding <label>", "of a text file, such as windows-1252"))
    .option("--delimiter <character>", 'of a CSV file, or "tab"');
  return withGateFlags(withGroundTruthFlags(command))
    .addOption(setBaselineFlag())
    .addOption(baselineFileFlag())
    .option("--timeout <seconds>", "cancel the run and exit 2 after this long", seconds);
}
