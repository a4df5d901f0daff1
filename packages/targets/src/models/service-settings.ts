import { CaseError, type Model } from "@lenser/contract";
import type { ModelCache } from "./memo.ts";
import type { Providers } from "./providers.ts";

/** What a run's judge and embedder are made from. */
export interface ServiceSettings {
  providers: Providers;
  model: Model | undefined;
  cache: ModelCache;
  signal: AbortSignal;
}

export function missingModel(purpose: "judge" | "embedding", { processName }: Providers): CaseError {
  const variable = `LENSER_${purpose.toUpperCase()}_MODEL`;
  return new CaseError(`There is no ${purpose} model: set ${variable} for \`${processName}\``);
}
