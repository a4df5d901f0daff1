import { groundTruthFormats } from "@lenser/formats";
import { Command, Option } from "commander";
import { evaluate } from "./commands/eval.ts";
import {
  baselineFileFlag,
  formatFlag,
  nonEmpty,
  numberFrom,
  setBaselineFlag,
  withGateFlags,
  workspaceFlag,
} from "./flags.ts";
import { addExamples } from "./help.ts";
import { packageVersion } from "./package-paths.ts";
import { withReviewFlags } from "./reviews/flags.ts";
import { withEvalFlags } from "./suites/eval-options.ts";

const RUN = "a run's id, NAME#3, NAME#baseline, or NAME for that evaluation's latest run";
const portNumber = numberFrom(0, 65_535);

/** `eval` is the one that people wait for. Each other command is loaded only when it runs. */
export function createProgram(setExitCode: (code: number) => void): Command {
  const program = new Command("lenser")
    .description("Tells whether a change made your AI agent better or worse, and on which cases.")
    .version(packageVersion())
    .exitOverride();

  program
    .command("init")
    .description("write a small working suite and lenser.toml into this project")
    .addOption(
      new Option("--language <language>", "of the agent (default: the project's)").choices(["python", "typescript"]),
    )
    .addOption(new Option("--ci <service>", "also write a workflow that comments on pull requests").choices(["github"]))
    .action(async (options) => (await import("./commands/init.ts")).init(options));

  program
    .command("doctor")
    .description("check this machine, the database, the providers and the local targets; exit 2 on a fault")
    .addOption(formatFlag())
    .action(async (options) => setExitCode(await (await import("./commands/doctor.ts")).doctor(options)));

  program
    .command("serve")
    .description("start the embedded stack, the dashboard and a worker")
    .option("--port <port>", "0 takes any free one (default: 4710, if it is free)", portNumber)
    .option("--no-worker", "leave the runs to `lenser worker`")
    .option("--example", "run the synthetic example first, if there is no evaluation yet")
    .addOption(workspaceFlag())
    .action(async (options) => (await import("./commands/serve.ts")).serve(options));

  withEvalFlags(program.command("eval"))
    .description("import suites, run them, and compare each with its baseline")
    .argument("[suite...]", "files or folders (default: .agentci/evals and evals)")
    .action(async (paths, options) => setExitCode(await evaluate(paths, options)));

  program
    .command("runs")
    .description("list an evaluation's runs, or the evaluations")
    .argument("[evaluation]", "its name or id")
    .option("--limit <count>", "how many of the newest", numberFrom(1, 5000), 20)
    .addOption(formatFlag())
    .addOption(workspaceFlag())
    .action(async (name, options) => (await import("./commands/runs.ts")).listRuns(name, options));

  withGateFlags(program.command("compare"))
    .description("compare a run with the baseline, or with another run")
    .argument("<run>", RUN)
    .argument("[other-run...]", "the run to compare with; with two or more, all the runs are ranked in one table")
    .option("--rank", "rank the runs in one table, also when there are only two")
    .option("--judge <question>", "ask a judge which run's output is better by this question, in both orders", nonEmpty)
    .addOption(baselineFileFlag())
    .action(async (run, others, options) =>
      setExitCode(await (await import("./commands/compare.ts")).compare(run, others, options)),
    );

  withGateFlags(program.command("rescore"))
    .description("score a run's outputs again by the current rubric, calling no target")
    .argument("<run>", RUN)
    .addOption(setBaselineFlag())
    .action(async (run, options) => setExitCode(await (await import("./commands/rescore.ts")).rescore(run, options)));

  withReviewFlags(program.command("review"))
    .description("save people's verdicts on a run, measure its judge by them, and correct its score")
    .argument("<run>", RUN)
    .action(async (run, options) => (await import("./commands/review.ts")).review(run, options));

  program
    .command("export")
    .description("print a ground truth as a file that `lenser eval` reads")
    .argument("<evaluation>", "its name or id")
    .addOption(formatFlag(groundTruthFormats).default("json"))
    .addOption(workspaceFlag())
    .action(async (name, options) => (await import("./commands/export.ts")).exportGroundTruth(name, options));

  addBaselineCommands(program.command("baseline").description("show, set or clear a baseline"));
  addOperationCommands(program);
  addNoWorkspaceFlag(program);
  addExamples(program);
  return program;
}

function addNoWorkspaceFlag(command: Command): void {
  if (command.options.some(({ long }) => long === "--workspace")) {
    command.option("--no-workspace", "a name means your own, outside any workspace");
  }
  command.commands.forEach(addNoWorkspaceFlag);
}

function addBaselineCommands(baseline: Command): void {
  const actions = [
    ["show", "<evaluation>", "its name or id", "show an evaluation's baseline"],
    ["set", "<run>", RUN, "make a completed run the baseline"],
    ["clear", "<evaluation>", "its name or id", "leave an evaluation with no baseline"],
  ] as const;
  for (const [action, argument, argumentHelp, description] of actions) {
    baseline
      .command(action, { isDefault: action === "show" })
      .description(description)
      .argument(argument, argumentHelp)
      .addOption(workspaceFlag())
      .action(async (subject, options) =>
        (await import("./commands/baseline.ts")).manageBaseline(action, subject, options),
      );
  }
}

function addOperationCommands(program: Command): void {
  program
    .command("status")
    .description("show the running stack's addresses and workers; exit 2 if none runs")
    .addOption(formatFlag())
    .action(async (options) => (await import("./commands/status.ts")).showStatus(options));

  program
    .command("worker")
    .description("run a worker alone, on DATABASE_URL or else on the embedded stack")
    .option("--health-port <port>", "answer GET /health on this port; 0 takes any free one", portNumber)
    .option("--health-host <address>", "where that port listens (default: 127.0.0.1)", nonEmpty)
    .addOption(workspaceFlag())
    .action(async (options) => (await import("./commands/worker.ts")).work(options));

  program
    .command("prune")
    .description("delete old runs, but never a baseline, and the output sets that no run uses")
    .argument("[evaluation]", "its name or id (default: every evaluation)", nonEmpty)
    .option("--keep <count>", "keep this many of each evaluation's newest runs", numberFrom(0, 1_000_000))
    .option("--older-than <days>", "keep runs that are newer than this", numberFrom(0, 100_000, { whole: false }))
    .option("--dry-run", "only count what would be deleted")
    .addOption(formatFlag())
    .addOption(workspaceFlag())
    .action(async (name, options) => (await import("./commands/prune.ts")).prune(name, options));

  program
    .command("migrate")
    .description("apply Lenser's migrations to DATABASE_URL")
    .action(async () => (await import("./commands/migrate.ts")).migrate());

  program
    .command("user")
    .description("manage the embedded stack's accounts")
    .command("add")
    .description("add an account")
    .argument("<email>")
    .requiredOption("--password-stdin", "read the password from stdin")
    .action(async (email) => (await import("./commands/user.ts")).addUser(email));
}
