import { basename } from "node:path";
import type { Rows } from "@lenser/client";
import { counted, LenserError, type NewOutput, type StoredTarget } from "@lenser/contract";
import { FileError, readOutputs } from "@lenser/formats";
import { warn } from "../console.ts";
import { openFile } from "../files.ts";
import type { Session } from "../session.ts";
import { CONFIG_FILE } from "../settings/config-file.ts";
import { type CommandTarget, commandOutputs } from "../targets/command-outputs.ts";
import { selectTargets } from "../targets/select-targets.ts";
import { TargetStore } from "../targets/target-store.ts";
import { type CheckedSuite, outputOptions } from "./check-suite.ts";
import type { EvalOptions } from "./eval-options.ts";

/** Where a run's outputs come from. */
interface Source {
  outputs?: { name: string; rows: Rows<NewOutput> };
  target?: StoredTarget;
  modelId?: string;
}

/** One evaluation to import and run. */
export interface Plan extends Source {
  name: string;
  suite: CheckedSuite;
}

export async function planRuns(session: Session, suites: CheckedSuite[], options: EvalOptions): Promise<Plan[]> {
  if (options.name && suites.length > 1)
    throw new LenserError(`--name is for one suite, and there are ${suites.length}`);
  const plans: Plan[] = [];
  for (const suite of suites) plans.push(...(await plansFor(session, suite, options)));
  for (const plan of plans) {
    const first = plans.find(({ name }) => name === plan.name);
    if (first === plan) continue;
    throw new LenserError(`${first?.suite.path} and ${plan.suite.path} are both named "${plan.name}". Rename one.`);
  }
  return plans;
}

async function plansFor(session: Session, suite: CheckedSuite, options: EvalOptions): Promise<Plan[]> {
  const name = options.name ?? suite.name;
  const fromFlags = await sourceFromFlags(session, suite, options);
  if (fromFlags) return [{ name, suite, ...fromFlags }];
  if (!options.target && !suite.targets) return [{ name, suite, ...(await ownSource(session, suite, name, options)) }];

  const targetNames = options.target ? [options.target] : await selectTargets(session, suite);
  const isOnePerTarget = suite.targets && (!options.name || targetNames.length > 1);
  const plans: Plan[] = [];
  for (const target of targetNames) {
    const source = await namedSource(session, suite, target, options);
    plans.push({ name: isOnePerTarget ? `${name} (${target})` : name, suite, ...source });
  }
  return plans;
}

async function sourceFromFlags(
  session: Session,
  suite: CheckedSuite,
  options: EvalOptions,
): Promise<Source | undefined> {
  const { outputs, command, url, model, prompt, target } = options;
  const timeoutMs = options.caseTimeout && Math.ceil(options.caseTimeout * 1000);
  if (outputs) return fileSource(outputs, suite, options);
  if (command) return commandSource(session, suite, { line: command, timeoutMs }, options);
  if (url) return { target: await new TargetStore(session).forUrl(url, timeoutMs) };
  if (model && !target) return { target: await new TargetStore(session).forPrompt(prompt ?? "[[prompt]]", model) };
  return undefined;
}

async function namedSource(session: Session, suite: CheckedSuite, name: string, options: EvalOptions): Promise<Source> {
  const declared = session.settings.config.targets.get(name);
  if (declared && "command" in declared && declared.command) {
    if (options.model) throw new LenserError(`--model cannot change "${name}", which is a command`);
    const command = { line: declared.command, timeoutMs: declared.timeout_ms, isTool: declared.type === "tool" };
    return commandSource(session, suite, command, options);
  }
  const store = new TargetStore(session);
  return { target: await store.named(name), modelId: options.model && (await store.modelId(options.model)) };
}

function commandSource(session: Session, suite: CheckedSuite, command: CommandTarget, options: EvalOptions): Source {
  const rows = commandOutputs(session, suite, command, options.iterations ?? suite.iterations ?? 1);
  return { outputs: { name: command.line.slice(0, 200), rows } };
}

async function fileSource(path: string, suite: CheckedSuite, options: EvalOptions): Promise<Source> {
  const file = await openFile(path);
  const read = (): AsyncIterable<NewOutput> => readOutputs(file, outputOptions(suite, options));
  let lastPosition = 0;
  for await (const { position = 0 } of read()) lastPosition = Math.max(lastPosition, position);
  if (lastPosition > 0 && lastPosition !== suite.caseCount) {
    const counts = `it has ${counted(lastPosition, "output")}, and ${suite.path} has ${counted(suite.caseCount, "case")}`;
    throw new FileError(path, undefined, `outputs without ids join by position, but ${counts}`);
  }
  if (lastPosition > 0 && suite.groundTruth)
    warn(`${path} has no ids, so its rows are taken to be in the documents' order. See --ids-from.`);
  warnOfIterations(options);
  return { outputs: { name: basename(path), rows: read() } };
}

/** With no flag: the suite's own outputs, else the target that it ran against before, else the project's only one. */
async function ownSource(session: Session, suite: CheckedSuite, name: string, options: EvalOptions): Promise<Source> {
  if (suite.hasOutputs) {
    warnOfIterations(options);
    return { outputs: { name: basename(suite.path), rows: outputColumn(suite) } };
  }
  const declared = [...session.settings.config.targets.keys()];
  const { items } = await session.lenser.evaluations.list({ name, workspaceId: session.workspaceId });
  const { target_id, target_name } = items.find((evaluation) => evaluation.target_name) ?? {};
  // By its name where lenser.toml has it, so that an edit there counts.
  if (target_name && declared.includes(target_name)) return namedSource(session, suite, target_name, options);
  if (target_id) return { target: await session.lenser.targets.get(target_id) };
  const [only] = declared;
  if (only && declared.length === 1) return namedSource(session, suite, only, options);
  const choices = declared.length > 0 ? ` (${CONFIG_FILE} has ${declared.join(", ")})` : "";
  throw new LenserError(
    `${suite.path} has no outputs to score. Pass --outputs, --command, --url, --model or --target${choices}.`,
  );
}

async function* outputColumn(suite: CheckedSuite): AsyncGenerator<NewOutput> {
  for await (const { output, place } of suite.rows()) {
    yield output === undefined ? { error: `${suite.path}, ${place}: this case has no output` } : { output };
  }
}

function warnOfIterations({ iterations }: EvalOptions): void {
  if (iterations) warn("--iterations does nothing for recorded outputs, which hold as many iterations as they hold.");
}
