import { DEFAULT_PROVIDER, type Model } from "@lenser/contract";
import type { ProviderSettings } from "@lenser/targets";
import { type Config, loadConfig } from "./config-file.ts";
import { type Environment, loadEnvironment } from "./environment.ts";

const PROVIDER_CONCURRENCY = 32;

export interface Settings {
  env: Environment;
  config: Config;
}

export async function loadSettings(): Promise<Settings> {
  return { env: await loadEnvironment(), config: await loadConfig() };
}

/** A model that lenser.toml declares under this label, or else the default provider's model of that name. */
export function modelNamed({ config }: Settings, label: string): Model {
  const declared = config.models.get(label);
  const plain = { provider: DEFAULT_PROVIDER, parameters: {}, input_price: null, output_price: null };
  return { ...plain, ...declared, name: declared?.name ?? label };
}

export function providersOf({ env, config }: Settings): Record<string, ProviderSettings> {
  const fromEnvironment = { base_url: env.OPENAI_BASE_URL, api_key_env: "OPENAI_API_KEY" };
  const declared = new Map(config.providers);
  declared.set(DEFAULT_PROVIDER, { ...fromEnvironment, ...declared.get(DEFAULT_PROVIDER) });
  return Object.fromEntries(
    [...declared].map(([name, provider]) => [
      name,
      {
        baseUrl: provider.base_url,
        apiKey: provider.api_key_env && process.env[provider.api_key_env],
        apiKeyVariable: provider.api_key_env,
        concurrency: provider.concurrency ?? Math.max(PROVIDER_CONCURRENCY, config.concurrency),
        timeoutMs: provider.timeout_ms,
        maxAttempts: provider.max_attempts,
      },
    ]),
  );
}
