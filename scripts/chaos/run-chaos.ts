import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "@lenser/contract";
import { Checks } from "./checks.ts";
import { type FaultName, faults, type Scene, stopPostgres } from "./faults.ts";
import { SmallDisk } from "./small-disk.ts";
import { Takeovers } from "./takeovers.ts";
import { upgradeUnderLoad } from "./upgrade.ts";
import { Webhooks } from "./webhooks.ts";
import { type Kind, kinds, Workload } from "./workload.ts";
import { World } from "./world.ts";

const allKinds = Object.keys(kinds) as Kind[];

export interface ChaosOutcome {
  injected: number;
  /** The completed runs that were checked, their results, and the calls that reached the target. */
  runs: number;
  results: number;
  calls: number;
  /** Calls that a paused worker had begun, and sent as it woke, when another had already stored that case. */
  callsOnWaking: number;
  /** The runs whose webhook was called, and the calls that came again after the receiver had answered. */
  webhooks: number;
  repeatedWebhooks: number;
  /** The runs that were under way when the older release was stopped. */
  upgraded: number;
  /** Faults that were planned, and that this machine does not allow. */
  skipped: FaultName[];
  takeoversMs: number[];
  standByMs: number[];
  violations: string[];
}

interface ChaosPlan {
  seed: number;
  /** After each round the work must settle, and is checked. */
  rounds: FaultName[][];
  /** The folder of an older, built release. The test then begins with an upgrade from it. */
  release?: string;
  /** Ends the test early. What was done until then is still checked. */
  signal?: AbortSignal;
  onRound?(injected: number, violations: string[]): void;
}

/** The seed fixes the order of faults and work. Where exactly each one strikes is up to the machine. */
export async function runChaos({ seed, rounds, release, signal, onRound }: ChaosPlan): Promise<ChaosOutcome> {
  const world = new World(seed);
  const [workload, takeovers, webhooks] = [new Workload(world), new Takeovers(world), new Webhooks(world)];
  const scene: Scene = { world, workload, takeovers, webhooks, aftermath: [] };
  const checks = new Checks(scene);
  world.disk = SmallDisk.mount(world.home);
  const skipped: FaultName[] = world.disk ? [] : rounds.flat().filter((name) => name === "fill the disk");
  let [upgraded, injected] = [0, 0];
  try {
    await Promise.all([workload.listen(), webhooks.listen()]);
    Object.assign(world.project.env, {
      NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, "end-thread.cjs"))}`,
      END_THREAD_FILE: world.endThreadFile,
    });
    if (release) upgraded = await upgradeUnderLoad(scene, release, seed % 2 ? "SIGKILL" : "SIGTERM");
    await begin(scene, checks, release !== undefined);
    await checks.settle();
    for (const round of rounds) {
      for (const name of round.filter((each) => !skipped.includes(each))) {
        if (signal?.aborted) break;
        await disturb(scene, name);
        injected += 1;
      }
      await checks.settle();
      onRound?.(injected, world.violations);
      if (signal?.aborted) break;
    }
    await webhooks.check();
  } catch (error) {
    world.violations.push(messageOf(error));
  } finally {
    await Promise.allSettled([...scene.aftermath, takeovers.stop()]);
    await world.close();
    await workload.close();
    await webhooks.close();
  }
  const { standByMs, violations } = world;
  return {
    ...checks.counts,
    ...webhooks.counts,
    injected,
    upgraded,
    skipped,
    takeoversMs: takeovers.waitsMs,
    standByMs,
    violations,
  };
}

/** Starts the processes, and one undisturbed run of each kind. An upgrade has left a server and a lens. */
async function begin(
  { world, workload, takeovers, webhooks }: Scene,
  checks: Checks,
  isUpgraded: boolean,
): Promise<void> {
  await world.open();
  if (!isUpgraded) {
    await world.database.query("alter system set track_commit_timestamp = on");
    await stopPostgres(world, 0);
    await workload.createLens();
    workload.writeProject();
  }
  await checks.keepReplies();
  await Promise.all([isUpgraded || world.start("serve"), world.start("worker"), world.start("worker")]);
  takeovers.start();
  await webhooks.watchEvaluations();
  for (const kind of allKinds) await workload.queue(kind);
}

async function disturb(scene: Scene, name: FaultName): Promise<void> {
  const { world, workload, webhooks } = scene;
  // A live run, so that there is always one to disturb, and any other work.
  await workload.queue(world.random() < 0.7 ? "live" : "repeated");
  const other = (["recorded", "file", "triggered", "local", "function"] as const)[world.below(6)];
  if (other) await workload.queue(other);
  await webhooks.queueRun();
  await sleep(world.below(other === "file" ? 2000 : 500));
  await faults[name](scene);
}
