// What runs inside a scoring thread.

import { once } from "node:events";
import { promiseHooks } from "node:v8";
import { runInNewContext } from "node:vm";
import type { MessagePort } from "node:worker_threads";
import { setSandboxWatchdog } from "@lenser/scoring";
import { Channel, type Fault, mapFunctions, toFault } from "./channel.ts";
import { type ProgramName, programs } from "./programs.ts";

/** A batch is cut short after this long, so that the main thread soon has its say on whether to go on. */
const BATCH_MS = 100;

export interface Lease {
  port: MessagePort;
  /** Shared memory, which the main thread can read while this one is busy: the id that is computing now, or 0. */
  computing: Int32Array;
  /** The main thread's services, with true for each function. */
  services: object;
}

export interface Case {
  id: number;
  input: unknown;
}

export type Outcome = { id: number; output: unknown } | { id: number; fault: Fault };

type Program = (source: unknown, services: object) => Promise<(input: unknown) => Promise<unknown>>;

// A timeout of node:vm is the one thing that can end a long built-in call inside the sandbox, and keep the thread.
setSandboxWatchdog((work, timeout) => runInNewContext("work()", { work }, { timeout }));

// Cases interleave as they wait for models and the sandbox. Each promise belongs to the case that made it, so whose
// turn it is can be told exactly, and no case is blamed for another's time.
const OWNER = Symbol();
type Owned = Promise<unknown> & { [OWNER]?: number };
let computing: Int32Array = new Int32Array(1);
promiseHooks.createHook({
  init(promise: Owned) {
    promise[OWNER] = computing[0];
  },
  before(promise: Owned) {
    computing[0] = promise[OWNER] ?? 0;
  },
  after() {
    computing[0] = 0;
  },
});

function onBehalfOf<Value>(id: number, work: () => Promise<Value>): Promise<Value> {
  computing[0] = id;
  const value = work();
  computing[0] = 0;
  return value;
}

/** Serves one program until the main thread closes the port. */
export default async function serve(lease: Lease): Promise<void> {
  computing = lease.computing;
  let apply: Awaited<ReturnType<Program>>;
  let startNext = (): void => {};

  const services = mapFunctions(lease.services, (path) => (...args: unknown[]) => {
    startNext();
    return channel.call(["services", ...path], args);
  });

  const channel: Channel = new Channel(lease.port, {
    async compile(id: number, name: ProgramName, source: unknown): Promise<void> {
      apply = await onBehalfOf(id, () => (programs[name] as Program)(source, services));
    },

    /**
     * Starts each case when the one before it has ended or waits for a service. Returns how many it started. A message
     * costs as much as a simple check, so outcomes go together. One that a model was paid for goes at once.
     */
    async start(cases: Case[]): Promise<number> {
      const endAt = performance.now() + BATCH_MS;
      const ended: Outcome[] = [];
      let started = 0;
      for (const { id, input } of cases) {
        if (started > 0 && performance.now() > endAt) break;
        started += 1;
        await new Promise<void>((resolve) => {
          let hasWaited = false;
          startNext = () => {
            hasWaited = true;
            resolve();
          };
          const end = (outcome: Outcome): void => {
            if (hasWaited) channel.send("settle", [outcome]);
            else ended.push(outcome);
            resolve();
          };
          onBehalfOf(id, () => apply(input)).then(
            (output) => end({ id, output }),
            (error) => end({ id, fault: toFault(error) }),
          );
        });
      }
      channel.send("settle", ended);
      return started;
    },
  });
  await once(lease.port, "close");
}
