import { existsSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { withHomeLock } from "../../packages/local-stack/src/home/lock.ts";
import { findDaemon, stopDaemon } from "../../packages/local-stack/src/postgres/daemon.ts";
import type { Takeovers } from "./takeovers.ts";
import type { Webhooks } from "./webhooks.ts";
import type { Workload } from "./workload.ts";
import type { Member, World } from "./world.ts";

/** Longer than a worker may be silent before the others take its jobs. */
const LONG_MS = 15_000;
const FULL_MS = 4000;
const STRIKE_PATIENCE_MS = 90_000;

export interface Scene {
  world: World;
  workload: Workload;
  takeovers: Takeovers;
  webhooks: Webhooks;
  /** The rest of a fault that goes on beside the next ones, such as a pause or a restart. */
  aftermath: Promise<unknown>[];
}

/** Each resolves once it has struck. The embedded stack starts Postgres again by itself. */
export const faults = {
  "kill a worker": (scene) => replace(scene, "worker", "SIGKILL"),
  "stop a worker": (scene) => replace(scene, "worker", "SIGTERM"),
  "kill lenser serve": (scene) => replace(scene, "serve", "SIGKILL"),
  "pause a worker briefly": (scene) => pause(scene, 3000),
  "pause a worker until it is taken for dead": (scene) => pause(scene, LONG_MS),
  "restart Postgres": ({ world }) => stopPostgres(world, 0),
  "stop Postgres until every worker looks dead": ({ world }) => stopPostgres(world, LONG_MS),
  "kill Postgres": async ({ world }) => killPostgres(world),
  "reset the workers' connections": async ({ world }) => world.proxy.cut(),
  async "end every database session"({ world }) {
    await world.database.query(
      "select pg_terminate_backend(pid) from pg_stat_activity where backend_type = 'client backend' and pid <> pg_backend_pid()",
    );
  },
  async "cancel a run"(scene) {
    const cancel =
      "select fn_cancel_evaluation_run(id) from agents.evaluation_runs where completed_at is null and evaluation_id";
    scene.workload.cancelled.add(
      await strikeRun(scene, `${cancel} = (select id from agents.evaluations where name = $1)`),
    );
  },
  async "delete an evaluation"(scene) {
    scene.workload.deleted.add(
      await strikeRun(scene, "select fn_delete_evaluation(id) from agents.evaluations where name = $1"),
    );
  },
  "kill lenser eval in mid-import": killImport,
  "kill the runner of lenser serve in mid-run": killRunner,
  "kill lenser eval in mid-run, and resume": killAndResume,
  "end a scoring thread in mid-run": endThread,
  "lose the reply to a webhook": ({ webhooks }) => webhooks.loseReply(),
  "fill the disk": fillDisk,
} satisfies Record<string, (scene: Scene) => Promise<void>>;

export type FaultName = keyof typeof faults;

/** The one that holds the most jobs, so that the fault is felt. */
async function chooseMember(world: World, command: Member["command"]): Promise<Member> {
  while (true) {
    const jobs = await world.database.query("select locked_by from lenser_queue.jobs");
    const load = ({ workerId }: Member): number => jobs.filter(({ locked_by }) => locked_by === workerId).length;
    const free = [...world.members].filter((member) => member.command === command && !member.isBusy);
    const [member] = free.sort((one, other) => load(other) - load(one));
    if (member) return Object.assign(member, { isBusy: true });
    await sleep(200);
  }
}

async function replace(scene: Scene, command: Member["command"], signal: NodeJS.Signals): Promise<void> {
  const { world, takeovers, aftermath } = scene;
  const member = await chooseMember(world, command);
  if (signal === "SIGKILL") takeovers.noteKill(member.workerId);
  aftermath.push(world.stop(member, signal).then(() => world.start(command)));
}

async function pause({ world, aftermath }: Scene, milliseconds: number): Promise<void> {
  const member = await chooseMember(world, "worker");
  member.process.child.kill("SIGSTOP");
  aftermath.push(
    sleep(milliseconds).then(() => {
      world.wakings.push(Date.now());
      member.process.child.kill("SIGCONT");
      member.isBusy = false;
    }),
  );
}

/** Nobody can start it again while the home is locked. */
export async function stopPostgres({ home, database }: World, milliseconds: number): Promise<void> {
  await withHomeLock(home, () => stopDaemon(home).then(() => sleep(milliseconds)));
  await database.query("select");
}

async function killPostgres({ home, database }: World): Promise<void> {
  await database.query("select");
  const daemon = findDaemon(home);
  if (!daemon) throw new Error("There is no Postgres to kill");
  process.kill(daemon.pid, "SIGKILL");
  while (findDaemon(home)?.pid === daemon.pid || !findDaemon(home)?.isReady) await sleep(100);
}

/** Runs the statement, with its evaluation's name, on a run that is under way. Gives that name. */
async function strikeRun({ world, workload }: Scene, statement: string): Promise<string> {
  const isLive = world.random() < 0.5;
  const name = await workload.queue(isLive ? "live" : "recorded");
  await sleep(world.below(isLive ? 900 : 150));
  await world.database.query(statement, [name]).catch((error) => {
    if (!/already completed/.test(error.message)) throw error;
  });
  return name;
}

async function killImport({ world, workload }: Scene): Promise<void> {
  const startedAt = new Date();
  const command = workload.evaluateFile();
  const isUploading = async (): Promise<boolean> =>
    (await world.database.query("select from agents.uploads where created_at > $1", [startedAt])).length > 0;
  while (command.child.exitCode === null && !(await isUploading())) await sleep(20);
  await sleep(world.below(300));
  await command.stop("SIGKILL");
}

async function killRunner(scene: Scene): Promise<void> {
  const { world, workload } = scene;
  const name = await workload.queue("local");
  await workload.untilCalled(name, 1 + world.below(30), () => !workload.acknowledged.has(name));
  await replace(scene, "serve", "SIGKILL");
}

async function killAndResume({ world, workload }: Scene): Promise<void> {
  const name = workload.newName("function");
  const command = workload.evaluateFunction(name);
  await workload.untilCalled(name, 10 + world.below(30), () => command.child.exitCode !== null);
  const exit = await command.stop("SIGKILL");
  const wasKilled = exit.code === null;
  if (wasKilled) workload.resumed.add(name);
  workload.commands.push({ name, exit: (wasKilled ? workload.evaluateFunction(name, "--resume") : command).exit });
}

async function endThread({ world, workload }: Scene): Promise<void> {
  await workload.queue(world.random() < 0.5 ? "live" : "recorded");
  writeFileSync(world.endThreadFile, "");
  const deadline = Date.now() + STRIKE_PATIENCE_MS;
  for (let looks = 1; existsSync(world.endThreadFile); looks += 1) {
    if (Date.now() > deadline) throw new Error("No scoring thread could be ended");
    if (looks % 100 === 0) await workload.queue("triggered"); // All the work may have ended first.
    await sleep(50);
  }
}

/** It stays full for a while after it has refused an import, which shows that Postgres has no room of its own left. */
async function fillDisk({ world: { disk, database }, workload }: Scene): Promise<void> {
  if (!disk) throw new Error("The home has no disk of its own to fill");
  await database.query("select");
  try {
    do await disk.fill();
    while (workload.acknowledged.has(await workload.queue("recorded")));
    for (const endAt = Date.now() + FULL_MS; Date.now() < endAt; await sleep(100)) await disk.fill();
  } finally {
    await disk.free();
  }
  await database.query("select");
}
