import type { Model } from "@lenser/contract";
import type { ProviderSettings } from "@lenser/targets";
import type { Logger } from "pino";

export interface WorkerSettings {
  databaseUrl: string;
  /** The command that these settings belong to, such as "lenser serve", for messages about a missing one. */
  processName: string;
  providers: Record<string, ProviderSettings>;
  judgeModel?: Model;
  embeddingModel?: Model;
  /** Calls at once for a run that does not choose. */
  concurrency: number;
  allowedHosts: string[];
  allowLoopback: boolean;
  logger: Logger;
}
