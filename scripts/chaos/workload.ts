import { setTimeout as sleep } from "node:timers/promises";
import type { TargetType } from "@lenser/contract";
import { z } from "zod";
import type { Exit, Started } from "../../tests/support/cli.ts";
import { type ModelServer, startModelServer } from "../../tests/support/model-server.ts";
import type { World } from "./world.ts";

const TARGET_DELAY_MS = 250;
const CONCURRENCY = 4;
const CALLS_PATIENCE_MS = 90_000;
const SUITE_FILE = "suite.jsonl";
const FUNCTION = "agent.mjs:answer";
// It asks the model server as the lens does, so that its calls are on record too.
// It does not retry, so it keeps no connection that the server could close as idle.
const AGENT = `export async function answer({ evaluation, number }) {
  const body = JSON.stringify({ model: "any", messages: [{ role: "user", content: evaluation + "/" + number }] });
  const reply = await fetch(process.env.OPENAI_BASE_URL + "/chat/completions", { method: "POST", headers: { connection: "close" }, body });
  return (await reply.json()).choices[0].message.content;
}`;

/**
 * The first word of each evaluation's name is its kind. The file is large enough to be uploaded in chunks.
 * A local run is answered by the runner of `lenser serve`, and a function run by that of its own `lenser eval`.
 */
export const kinds = {
  recorded: { cases: 2500, iterations: 1 },
  file: { cases: 2000, iterations: 1 },
  live: { cases: 100, iterations: 1 },
  repeated: { cases: 30, iterations: 2 },
  triggered: { cases: 12, iterations: 1 },
  local: { cases: 60, iterations: 1 },
  function: { cases: 60, iterations: 1 },
} as const;
export type Kind = keyof typeof kinds;

/** A triggered run has the worker's default. */
export const concurrencyOf = (kind: Kind): number => (kind === "triggered" ? 8 : CONCURRENCY);

export interface Call {
  evaluation: string;
  caseId: string;
  at: number;
}

/** Synthetic cases of uneven weight, of which the target gets every seventh wrong. */
const answerTo = (number: number): string => `answer ${number % 7 === 3 ? -1 : number}`;
const numbersOf = (kind: Kind): number[] => Array.from({ length: kinds[kind].cases }, (_, number) => number);
const caseOf = (number: number): { user_defined_id: string; expected: string; weight: number } => ({
  user_defined_id: `c${number}`,
  expected: `answer ${number}`,
  weight: 1 + (number % 5),
});

/** The work that the faults disturb, and a record of what was asked for. */
export class Workload {
  readonly calls: Call[] = [];
  readonly commands: { name: string; exit: Promise<Exit> }[] = [];
  /** The evaluations that must exist with one run, by name. */
  readonly acknowledged = new Set<string>();
  readonly cancelled = new Set<string>();
  readonly deleted = new Set<string>();
  /** These have a run that was killed before their whole one. */
  readonly resumed = new Set<string>();
  readonly #world: World;
  #server: ModelServer | undefined;
  #lensId = "";
  #count = 0;

  constructor(world: World) {
    this.#world = world;
  }

  async listen(): Promise<void> {
    this.#server = await startModelServer({
      chat: ({ prompt }) => {
        const [evaluation = "", number] = prompt.split("/");
        this.calls.push({ evaluation, caseId: `c${number}`, at: Date.now() });
        return sleep(TARGET_DELAY_MS, answerTo(Number(number)));
      },
    });
    this.#world.project.env.OPENAI_BASE_URL = this.#server.url;
  }

  async createLens(): Promise<void> {
    const { lenser } = this.#world;
    const definition = {
      template: "[[evaluation]]/[[number]]",
      model_id: (await lenser.models.create({ name: "any" })).id,
    };
    this.#lensId = (await lenser.targets.create({ name: "answer", target_type: "lens", definition })).id;
  }

  writeProject(): void {
    const row = (number: number): string =>
      JSON.stringify({ ...caseOf(number), prompt: "padding ".repeat(150), output: answerTo(number) });
    this.#world.project.write({
      [SUITE_FILE]: numbersOf("file").map(row).join("\n"),
      "agent.mjs": AGENT,
      "lenser.toml": `[targets.local]\nfunction = "${FUNCTION}"\n`,
    });
  }

  async close(): Promise<void> {
    await this.#server?.close();
  }

  /** Gives the evaluation's name. A fault may keep the work from being queued, and then nothing is expected of it. */
  async queue(kind: Kind): Promise<string> {
    const name = this.newName(kind);
    if (kind === "file") this.commands.push({ name, exit: this.evaluateFile(name).exit });
    else if (kind === "function") this.commands.push({ name, exit: this.evaluateFunction(name).exit });
    else if (
      await (kind === "triggered" ? this.#dispatch(name) : this.#import(kind, name)).then(() => true, excuseOutage)
    ) {
      this.acknowledged.add(name);
    }
    return name;
  }

  evaluateFile(name = this.newName("file")): Started {
    return this.#evaluate(SUITE_FILE, name);
  }

  evaluateFunction(name: string, ...flags: string[]): Started {
    const row = (number: number): string => JSON.stringify({ ...caseOf(number), input: { evaluation: name, number } });
    this.#world.project.write({ [`${name}.jsonl`]: numbersOf("function").map(row).join("\n") });
    return this.#evaluate(`${name}.jsonl`, name, "--function", FUNCTION, "--concurrency", `${CONCURRENCY}`, ...flags);
  }

  /** With a key that `lenser serve` lacks, a command reserves its run for a worker of its own. Half of them do. */
  #evaluate(file: string, name: string, ...flags: string[]): Started {
    const args = ["eval", file, "--name", name, "--format", "json", "--fail-on", "never", ...flags];
    const OPENAI_API_KEY = this.#world.random() < 0.5 ? "a-synthetic-key" : undefined;
    return this.#world.project.start(args, { env: { LENSER_LOG_LEVEL: "error", OPENAI_API_KEY } });
  }

  /** Resolves when the target has had this many calls for the evaluation, or `isOver` says that none will come. */
  async untilCalled(name: string, times: number, isOver: () => boolean): Promise<void> {
    const deadline = Date.now() + CALLS_PATIENCE_MS;
    while (this.calls.filter(({ evaluation }) => evaluation === name).length < times && !isOver()) {
      if (Date.now() > deadline) throw new Error(`${name} did not get ${times} calls`);
      await sleep(20);
    }
  }

  newName(kind: Kind): string {
    this.#count += 1;
    return `${kind} ${this.#count}`;
  }

  async #import(kind: Kind, name: string, workflowId?: string): Promise<void> {
    const numbers = numbersOf(kind);
    const rows = numbers.map((number) => ({ user_defined_id: `c${number}`, output: answerTo(number) }));
    await this.#world.lenser.evaluations.importSuite({
      name,
      cases: numbers.map((number) => ({ ...caseOf(number), input: { evaluation: name, number } })),
      ...(kind === "recorded" ? { outputs: { name, rows } } : { changes: await this.#targetOf(kind, workflowId) }),
      run: workflowId ? undefined : { iterations: kinds[kind].iterations, concurrency: CONCURRENCY },
    });
  }

  async #targetOf(
    kind: Kind,
    workflowId?: string,
  ): Promise<{ target_type: TargetType; target_id: string | undefined }> {
    if (workflowId) return { target_type: "workflow", target_id: workflowId };
    if (kind !== "local") return { target_type: "lens", target_id: this.#lensId };
    const [local] = await this.#world.database.query<{ id: string }>(
      "select id from agents.targets where name = 'local'",
    );
    return { target_type: "agent", target_id: local?.id };
  }

  async #dispatch(name: string): Promise<void> {
    const { targets, teamRuns } = this.#world.lenser;
    const definition = {
      inputs: ["evaluation", "number"],
      nodes: [{ key: "ask", target_id: this.#lensId }],
      edges: [],
    };
    const { id } = await targets.create({ name, target_type: "workflow", definition });
    await this.#import("triggered", name, id);
    await teamRuns.dispatch(id, { evaluation: "none", number: 0 });
  }
}

/** An outage or a full disk may refuse a call, or take its upload. Any other error ends the test. */
export function excuseOutage(error: unknown): false {
  const outage = z.object({ code: z.string().regex(/^(PGRST000|P0002|53100)$/) });
  if (outage.safeParse(error).success) return false;
  throw error;
}
