import { type ScriptStore, toStorableJson } from "@lenser/contract";
import type { Database } from "./database.ts";

export function scriptStore(database: Database, rubricId: string): ScriptStore {
  async function settle(key: string, source: string | null): Promise<string | undefined> {
    const statement = "select agents.settle_script($1, $2, $3::jsonb #>> '{}') as source";
    const [row] = await database.query<{ source: string | null }>(statement, [rubricId, key, toStorableJson(source)]);
    return row?.source ?? undefined;
  }
  return {
    async remember(key, write) {
      const stored = await settle(key, null);
      if (stored !== undefined) return stored;
      const written = await write();
      return (await settle(key, written)) ?? written;
    },
  };
}
