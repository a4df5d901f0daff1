import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, beforeEach } from "vitest";
import { useLenser } from "../support/lenser.ts";
import { type ModelServer, type ModelServerOptions, startModelServer } from "../support/model-server.ts";

export const API_KEY = "sk-test-4f9a1c77e2b05d3386";

const plainModel = (name: string) => ({
  name,
  provider: "default",
  parameters: {},
  input_price: null,
  output_price: null,
});

/** A worker whose default provider is a local server. Each test scripts that server by setting `script.chat`. */
export function useLiveLenser() {
  const script = {} as { chat: NonNullable<ModelServerOptions["chat"]>; server: ModelServer };
  beforeAll(async () => {
    script.server = await startModelServer({ apiKey: API_KEY, chat: (request) => script.chat(request) });
  });
  beforeEach(() => {
    script.chat = ({ prompt }) => prompt;
    script.server.requests.length = 0;
  });
  afterAll(() => script.server.close());

  const t = useLenser({
    worker: () => ({
      providers: {
        default: { baseUrl: script.server.url, apiKey: API_KEY, concurrency: 32 },
        expired: { baseUrl: script.server.url, apiKey: "sk-expired-0d1e2f3a4b5c6d7e" },
      },
      judgeModel: plainModel("judge"),
      embeddingModel: plainModel("embedder"),
    }),
  });

  const model = async (settings = {}) =>
    (await t.lenser.models.create({ name: "small", label: randomUUID(), ...settings })).id;
  const target = (target_type, definition, name = randomUUID()) =>
    t.lenser.targets.create({ name, target_type, definition });
  const lens = async (template: string) => target("lens", { template, model_id: await model() });

  async function evaluationOf({ id, target_type }, cases, scoringRules?) {
    return t.lenser.evaluations.create({
      name: randomUUID(),
      targetType: target_type,
      targetId: id,
      cases,
      scoringRules,
    });
  }

  /** From fn_run_evaluation to a finished run. */
  async function run(evaluation: { id: string }, p_model_id?: string) {
    const { data, error } = await t.lenser.supabase.rpc("fn_run_evaluation", {
      p_evaluation_id: evaluation.id,
      p_model_id,
    });
    if (error) throw new Error(error.message);
    return t.lenser.runs.wait(data);
  }

  return { t, script, model, target, lens, evaluationOf, run };
}
