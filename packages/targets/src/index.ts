export { createHttpClient, type HttpClient } from "./http/client.ts";
export { createEmbedder } from "./models/embedder.ts";
export { createJudge } from "./models/judge.ts";
export type { ModelCache } from "./models/memo.ts";
export type { ProviderSettings } from "./models/provider.ts";
export { createProviders, type Providers, type ProvidersSettings } from "./models/providers.ts";
export { contextOf } from "./run/inputs.ts";
export { runTarget, type TargetOutcome } from "./run/run-target.ts";
export { assertRunnable } from "./run/runnable.ts";
