import type { WaitOptions } from "@lenser/client";
import type { Task } from "@lenser/contract";
import { type ReactNode, useState } from "react";
import { Progress } from "../components/badges.tsx";

/** Options for an SDK call that waits for a worker, and the progress bar that they drive. */
export function useTaskProgress(): { wait: WaitOptions<Task>; progress: ReactNode } {
  const [task, setTask] = useState<Task>();
  return { wait: { onProgress: setTask }, progress: task && <Progress done={task.done} total={task.total} /> };
}
