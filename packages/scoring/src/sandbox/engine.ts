import { CaseError, messageOf } from "@lenser/contract";
import type { CustomizeVariantOptions, QuickJSContext, QuickJSWASMModule } from "quickjs-emscripten";

// Both Node and browsers have this global, but only the DOM library declares it.
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => CustomizeVariantOptions["wasmMemory"];
};

export const TIME_LIMIT_MS = 1000;
export const OUT_OF_TIME = `ran past the time limit of ${TIME_LIMIT_MS / 1000} s`;
const MEMORY_LIMIT_MIB = 128;
const INITIAL_MEMORY_MIB = 16;
const PAGES_PER_MIB = 16;
const STACK_BYTES = 256 * 1024;
const MAX_BUSY_MS = 50;

/** Runs `work`, and ends it by throwing once the time is up. */
export type Watchdog = <Result>(work: () => Result, milliseconds: number) => Result;

let watchdog: Watchdog = (work) => work();
let engine: QuickJSWASMModule | undefined;
let queue: Promise<unknown> = Promise.resolve();
let lastPause = 0;

/**
 * QuickJS looks at the clock every 10,000 steps, and one call of a built-in is one step however long it takes. A host
 * that can end running code, as Node's `vm` can, closes that gap by lending the means here.
 */
export function setSandboxWatchdog(hostWatchdog: Watchdog): void {
  watchdog = hostWatchdog;
}

/** Evaluates code that ends in a string, in a realm of its own. Any failure is a CaseError: "`subject` threw …". */
export function evaluate(subject: string, code: string): Promise<string> {
  const result = queue.then(async () => {
    await pauseIfBusy();
    engine ??= await loadEngine();
    return evaluateOn(engine, subject, code);
  });
  queue = result.catch(() => undefined);
  return result;
}

/** Evaluation blocks the thread, so a row of slow cases would starve the host's timers, such as a heartbeat. */
async function pauseIfBusy(): Promise<void> {
  if (performance.now() - lastPause < MAX_BUSY_MS) return;
  await new Promise((resolve) => setTimeout(resolve));
  lastPause = performance.now();
}

async function loadEngine(): Promise<QuickJSWASMModule> {
  const { newQuickJSWASMModule, newVariant, RELEASE_SYNC } = await import("quickjs-emscripten");
  // QuickJS's own memory limit miscounts large blocks in this build, so the WebAssembly memory is the limit.
  const wasmMemory = new WebAssembly.Memory({
    initial: INITIAL_MEMORY_MIB * PAGES_PER_MIB,
    maximum: MEMORY_LIMIT_MIB * PAGES_PER_MIB,
  });
  return newQuickJSWASMModule(newVariant(RELEASE_SYNC, { wasmMemory }));
}

function evaluateOn(module: QuickJSWASMModule, subject: string, code: string): string {
  const deadline = performance.now() + TIME_LIMIT_MS;
  const isLate = (): boolean => performance.now() > deadline;
  try {
    const runtime = module.newRuntime({ maxStackSizeBytes: STACK_BYTES, interruptHandler: isLate });
    const context = runtime.newContext();
    const text = watchdog(() => evaluateIn(context, code), 2 * TIME_LIMIT_MS);
    context.dispose();
    runtime.dispose();
    return text;
  } catch (error) {
    // Code that was cut short may have left the engine's memory in any state, so the next call gets a new engine.
    engine = undefined;
    throw new CaseError(`${subject} ${isLate() ? OUT_OF_TIME : explain(messageOf(error))}`);
  }
}

function evaluateIn(context: QuickJSContext, code: string): string {
  const result = context.evalCode(code, "script.js", { type: "global" });
  if (result.error) throw new Error(context.getString(result.error));
  return result.value.consume((handle) => context.getString(handle));
}

function explain(failure: string): string {
  if (/stack overflow|call stack|too much recursion/i.test(failure)) return "recursed too deeply";
  // With no memory left for an error object, QuickJS throws null or cannot word what it threw.
  if (/out of memory|out of bounds|^(?:null)?$/i.test(failure))
    return `ran past the memory limit of ${MEMORY_LIMIT_MIB} MiB`;
  return `threw ${failure.slice(0, 300)}`;
}
