import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Lenser } from "@lenser/client";
import { messageOf } from "@lenser/contract";
import { openStack, type Stack } from "@lenser/local-stack";
import { pino } from "pino";
import { embeddedBackend } from "../../apps/cli/src/backend.ts";
import { migrationsDir } from "../../apps/cli/src/package-paths.ts";
import { Database } from "../../apps/worker/src/database/database.ts";
import { hasCluster } from "../../packages/local-stack/src/postgres/cluster.ts";
import { stopDaemon } from "../../packages/local-stack/src/postgres/daemon.ts";
import { Project, type Started } from "../../tests/support/cli.ts";
import { type PostgresProxy, startPostgresProxy } from "../../tests/support/postgres-proxy.ts";
import { seededRandom } from "../../tests/support/random.ts";
import type { SmallDisk } from "./small-disk.ts";

/** A `lenser serve` or `lenser worker` that the faults may hit. */
export interface Member {
  command: "serve" | "worker";
  process: Started;
  workerId: string;
  /** A fault is under way on it. */
  isBusy: boolean;
}

/** A temporary home with real processes on it, and all that went wrong there. */
export class World {
  readonly project = new Project({ LENSER_LOG_LEVEL: "info" });
  readonly home = join(this.project.folder, ".lenser");
  /** While this file exists, the next scoring thread with a verdict dies. */
  readonly endThreadFile = join(this.project.folder, "end-thread");
  readonly members = new Set<Member>();
  readonly violations: string[] = [];
  /** From the start of each server's worker until its runner stood by, by `now`. */
  readonly standByMs: number[] = [];
  /** When a paused worker was let go on. */
  readonly wakings: number[] = [];
  readonly random: () => number;
  stack!: Stack;
  lenser!: Lenser;
  /** Its queries sit out the outages. */
  database!: Database;
  /** What the workers reach Postgres through. */
  proxy!: PostgresProxy;
  /** What the home is on, if it has a disk of its own. */
  disk: SmallDisk | undefined;
  /** How long Postgres has been away in all. */
  outageMs = 0;

  constructor(seed: number) {
    this.random = seededRandom(seed);
  }

  async open(): Promise<void> {
    this.stack = await openStack({ home: this.home, migrationsDir });
    this.lenser = embeddedBackend(this.stack).lenser;
    this.database = new Database({ databaseUrl: this.stack.databaseUrl, logger: pino({ level: "silent" }) });
    this.proxy = await startPostgresProxy(this.stack.databaseUrl);
  }

  async start(command: Member["command"]): Promise<void> {
    await this.database?.query("select");
    const process =
      command === "serve"
        ? this.project.start(["serve", "--port", "0"])
        : this.project.start(["worker"], { env: { DATABASE_URL: this.proxy.url } });
    const workerId = await process.printed(/pool-\w+(?=".*"worker started")/).catch(() => undefined);
    const startedAt = this.now();
    // The server has saved its local target by the time that it prints its link.
    const isReady = command === "worker" || (await process.printed(/^http:/m).catch(() => undefined));
    if (!workerId || !isReady) return this.#startAgain(command, process);
    if (command === "serve") this.standByMs.push(this.now() - startedAt);
    const member = { command, process, workerId, isBusy: false };
    this.members.add(member);
    void process.exit.then(({ stderr }) => {
      if (!this.members.delete(member)) return;
      this.violations.push(`lenser ${command} ended by itself: ${stderr.slice(-800)}`);
      this.start(command).catch((error) => this.violations.push(messageOf(error))); // Later faults need one to hit.
    });
  }

  async stop(member: Member, signal: NodeJS.Signals): Promise<void> {
    this.members.delete(member);
    const { code, stderr } = await member.process.stop(signal);
    if (signal === "SIGTERM" && code !== 0) this.violations.push(`SIGTERM gave exit ${code}: ${stderr.slice(-800)}`);
  }

  /** A clock that stands still while Postgres is away. */
  now(): number {
    return Date.now() - this.outageMs;
  }

  /** A number from 0 up to `limit`. */
  below(limit: number): number {
    return Math.floor(this.random() * limit);
  }

  async close(): Promise<void> {
    for (const { process } of this.members) process.child.kill("SIGCONT");
    await Promise.all([...this.members].map((member) => this.stop(member, "SIGTERM")));
    this.proxy?.close();
    await this.database?.close();
    await this.project.stopAll();
    // Whoever leaves the home last stops its Postgres, unless that one was killed.
    await (this.stack?.close() ?? (hasCluster(this.home) && stopDaemon(this.home)));
    this.disk?.unmount();
    await this.project.remove();
  }

  /** As a supervisor would, for a process that met an outage or a full disk as it started and said so. */
  async #startAgain(command: Member["command"], process: Started): Promise<void> {
    const { stderr } = await process.exit;
    if (!/^Error: .*(database|no space left on device).*\n$/im.test(stderr))
      throw new Error(`lenser ${command} did not start: ${stderr}`);
    await sleep(500);
    await this.start(command);
  }
}
