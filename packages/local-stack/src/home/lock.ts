import { setTimeout as sleep } from "node:timers/promises";
import { StackError } from "../errors.ts";
import { addMarker, liveMarkers, type Marker, removeMarker } from "./markers.ts";

const PATIENCE_MS = 300_000;

/** Runs work while no other process works on this home. The lock of a killed process is free at once. */
export async function withHomeLock<T>(home: string, work: () => Promise<T>): Promise<T> {
  const lock = await acquire(home);
  try {
    return await work();
  } finally {
    removeMarker(lock);
  }
}

// Each contender announces itself before it looks for others, so two can never both find themselves alone.
async function acquire(home: string): Promise<Marker> {
  const deadline = performance.now() + PATIENCE_MS;
  for (;;) {
    const mine = addMarker(home, "lock");
    const rival = liveMarkers(home, "lock").find((marker) => marker.path !== mine.path);
    if (!rival) return mine;
    removeMarker(mine);
    if (performance.now() > deadline) {
      throw new StackError(
        `Process ${rival.pid} has kept ${home} locked for minutes. Resume or end it, and try again.`,
      );
    }
    await sleep(10 + Math.random() * 30);
  }
}
