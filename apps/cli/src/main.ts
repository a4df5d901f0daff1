import { LenserError } from "@lenser/contract";
import { StackError } from "@lenser/local-stack";
import { CommanderError } from "commander";
import { say } from "./console.ts";
import { createProgram } from "./program.ts";

// Exit 1 means that a gate failed, so whatever else goes wrong must exit 2, not with Node's own 1.
const NO_FULL_ANSWER = 2;

function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : NO_FULL_ANSWER; // Commander has spoken.
  if (error instanceof LenserError || error instanceof StackError) say(`Error: ${error.message}`);
  else say(error instanceof Error ? (error.stack ?? error.message) : String(error));
  return NO_FULL_ANSWER;
}

process.on("uncaughtException", (error) => process.exit(explain(error)));
// A reader such as `head` may leave early. The stack must still be stopped, and the gate still decide.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") process.exit(explain(error));
});
process.stderr.on("error", () => {});

let exitCode = 0;
process.exitCode = NO_FULL_ANSWER;
// With a top-level await, the bundler would have to split what every start loads into dozens of files.
void createProgram((code) => {
  exitCode = code;
})
  .parseAsync()
  .then(() => exitCode, explain)
  .then((code) => {
    process.exitCode = code;
  });
