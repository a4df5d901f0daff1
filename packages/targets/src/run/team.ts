import type { Json, Team } from "@lenser/contract";
import { fieldsOf } from "./inputs.ts";
import { targetOf } from "./pinned.ts";
import { type RunPart, type Scope, within } from "./scope.ts";

/** Each member after the first gets the input with a `team_transcript` of what was said before its turn. */
export async function runTeam(team: Team, input: Json, scope: Scope, runPart: RunPart): Promise<Json> {
  const transcript: { agent: string; output: Json }[] = [];
  let output: Json = null;
  for (const id of team.member_ids) {
    const { name } = targetOf(scope.pinned, id);
    const turn = transcript.length === 0 ? input : { ...fieldsOf(input), team_transcript: [...transcript] };
    output = await within(scope, { kind: "Member", name }, (inner) => runPart(id, turn, inner));
    transcript.push({ agent: name, output });
  }
  return output;
}
