import type { RunOptions } from "@lenser/client";
import { LenserError, type StoredTarget, type Target } from "@lenser/contract";
import { decodeText } from "@lenser/formats";
import { locateFunction } from "@lenser/runner";
import { openFile } from "../files.ts";
import type { Session } from "../session.ts";
import type { DeclaredTarget } from "../settings/config-file.ts";
import { declarationOf } from "./local-targets.ts";
import { saveModel, saveTarget } from "./save-target.ts";
import { storedTarget, TargetBuilder } from "./target-builder.ts";
import { type NamedTarget, type TargetFlags, targetFromFlags } from "./target-flags.ts";

/** A target that is ready for a run. */
export interface Candidate {
  target: Target;
  /** Only flags describe it, so it is no choice of the project's. */
  isFromFlags: boolean;
  /** Saves it where the dashboard can use it, and gives what its run is queued with. */
  prepare(): Promise<Pick<RunOptions, "target" | "modelId"> & { stored?: StoredTarget }>;
}

/** The flags of one run, of the several that `--matrix` stands for. */
export type Variant = TargetFlags & { promptFile?: string };

export async function variantsOf(flags: TargetFlags): Promise<Variant[]> {
  const { target = [flags.target], model = [flags.model], prompt: files } = flags.matrix ?? {};
  const read = async (promptFile: string): Promise<Variant> => ({
    promptFile,
    prompt: (await decodeText(await openFile(promptFile))).replace(/\r?\n$/, ""),
  });
  const prompts = files ? await Promise.all(files.map(read)) : [{}];
  return target.flatMap((target) =>
    model.flatMap((model) => prompts.map((prompt) => ({ ...flags, target, model, ...prompt }))),
  );
}

export function candidateFromFlags(session: Session, variant: Variant): Promise<Candidate> | undefined {
  const named = targetFromFlags(variant, variant.promptFile);
  return named && builtCandidate(session, named, { isFromFlags: true });
}

/** From `own`, else from lenser.toml, else from the database. */
export async function candidateNamed(
  session: Session,
  name: string,
  variant: Variant,
  own?: DeclaredTarget,
): Promise<Candidate> {
  const { model, prompt, promptFile, caseTimeout } = variant;
  const declared = own ?? session.settings.config.targets.get(name);
  if (!declared) return storedCandidate(session, await storedTarget(session, name), variant);
  if (model && declarationOf(declared))
    throw new LenserError(`--model cannot change "${name}", which is your own code`);
  if (promptFile && prompt !== undefined) {
    return builtCandidate(
      session,
      { name: `${name} with ${promptFile}`, declared: withPrompt(name, declared, prompt) },
      { model, isFromFlags: true },
    );
  }
  const timeout = caseTimeout && declarationOf(declared) && { timeout_ms: Math.ceil(caseTimeout * 1000) };
  return builtCandidate(session, { name, declared: { ...declared, ...timeout } }, { model, isFromFlags: false });
}

export function storedCandidate(session: Session, stored: StoredTarget, { model, promptFile }: Variant): Candidate {
  if (promptFile)
    throw new LenserError(`--matrix prompt=… cannot change "${stored.name}", which lenser.toml does not declare`);
  return {
    target: stored,
    isFromFlags: false,
    prepare: async () => ({ stored, target: stored.id, modelId: model && (await saveModel(session, model)) }),
  };
}

export async function builtCandidate(
  session: Session,
  { name, declared }: NamedTarget,
  { model, isFromFlags }: { model?: string; isFromFlags: boolean },
): Promise<Candidate> {
  const whole = await new TargetBuilder(session).build(name, declared, model);
  for (const id of Object.keys(whole.targets)) {
    const declaration = session.declarations.targets.get(id);
    // A misspelt reference would otherwise be stored as a failed run.
    if (declaration && "function" in declaration) locateFunction(declaration.function, process.cwd());
  }
  const target = whole.targets[whole.root] as Target;
  // No runner could ever stand by for a local target that only a flag names.
  const isWorthSaving = !(isFromFlags && "local" in target.definition);
  return {
    target,
    isFromFlags,
    prepare: async () => ({
      stored: isWorthSaving ? await saveTarget(session, whole) : undefined,
      target: whole,
      modelId: model && (await saveModel(session, model)),
    }),
  };
}

function withPrompt(name: string, declared: DeclaredTarget, prompt: string): DeclaredTarget {
  if (declared.type === "lens") return { ...declared, template: prompt };
  if (declared.type === "agent" && declared.instructions !== undefined) return { ...declared, instructions: prompt };
  throw new LenserError(
    `--matrix prompt=… needs --model, a lens or an agent with instructions, and "${name}" is neither`,
  );
}
