import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import type { Exit, Started } from "../../tests/support/cli.ts";
import { type ModelServer, startModelServer } from "../../tests/support/model-server.ts";
import type { World } from "./world.ts";

const TARGET_DELAY_MS = 250;
const CONCURRENCY = 4;
const SUITE_FILE = "suite.jsonl";

/** The first word of each evaluation's name is its kind. The file is large enough to be uploaded in chunks. */
export const kinds = {
  recorded: { cases: 2500, iterations: 1 },
  file: { cases: 2000, iterations: 1 },
  live: { cases: 100, iterations: 1 },
  repeated: { cases: 30, iterations: 2 },
  triggered: { cases: 12, iterations: 1 },
} as const;
export type Kind = keyof typeof kinds;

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
  readonly #world: World;
  #server: ModelServer | undefined;
  #lensId = "";
  #count = 0;

  constructor(world: World) {
    this.#world = world;
  }

  async open(): Promise<void> {
    const { lenser, project } = this.#world;
    this.#server = await startModelServer({
      chat: ({ prompt }) => {
        const [evaluation = "", number] = prompt.split("/");
        this.calls.push({ evaluation, caseId: `c${number}`, at: Date.now() });
        return sleep(TARGET_DELAY_MS, answerTo(Number(number)));
      },
    });
    project.env.OPENAI_BASE_URL = this.#server.url;
    const definition = {
      template: "[[evaluation]]/[[number]]",
      model_id: (await lenser.models.create({ name: "any" })).id,
    };
    this.#lensId = (await lenser.targets.create({ name: "answer", target_type: "lens", definition })).id;
    const row = (number: number): string =>
      JSON.stringify({ ...caseOf(number), prompt: "padding ".repeat(150), output: answerTo(number) });
    project.write({ [SUITE_FILE]: numbersOf("file").map(row).join("\n") });
  }

  async close(): Promise<void> {
    await this.#server?.close();
  }

  /** Gives the evaluation's name. A fault may keep the work from being queued, and then nothing is expected of it. */
  async queue(kind: Kind): Promise<string> {
    const name = this.#newName(kind);
    if (kind === "file") this.commands.push({ name, exit: this.evaluateFile(name).exit });
    else if (
      await (kind === "triggered" ? this.#dispatch(name) : this.#import(kind, name)).then(() => true, excuseOutage)
    ) {
      this.acknowledged.add(name);
    }
    return name;
  }

  evaluateFile(name = this.#newName("file")): Started {
    const args = ["eval", SUITE_FILE, "--name", name, "--format", "json", "--fail-on", "never"];
    return this.#world.project.start(args, { env: { LENSER_LOG_LEVEL: "error" } });
  }

  #newName(kind: Kind): string {
    this.#count += 1;
    return `${kind} ${this.#count}`;
  }

  async #import(kind: Kind, name: string, workflowId?: string): Promise<void> {
    const numbers = numbersOf(kind);
    const rows = numbers.map((number) => ({ user_defined_id: `c${number}`, output: answerTo(number) }));
    await this.#world.lenser.evaluations.importSuite({
      name,
      cases: numbers.map((number) => ({ ...caseOf(number), input: { evaluation: name, number } })),
      ...(kind === "recorded"
        ? { outputs: { name, rows } }
        : { changes: { target_type: workflowId ? "workflow" : "lens", target_id: workflowId ?? this.#lensId } }),
      run: workflowId ? undefined : { iterations: kinds[kind].iterations, concurrency: CONCURRENCY },
    });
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

/** An outage may refuse a call, or take its upload. Any other error ends the test. */
function excuseOutage(error: unknown): false {
  const outage = z.object({ code: z.string().regex(/^(PGRST000|P0002)$/) });
  if (outage.safeParse(error).success) return false;
  throw error;
}
