import { looseName } from "@lenser/contract";

const HEADING = /^[>\s]*#{1,6}\s+(.*)$/;

export interface Instructions {
  general: string;
  /** By each prompt's loose name. */
  sections: Map<string, string>;
}

/** A Markdown heading that names a prompt starts that prompt's section. All else is general. */
export function splitInstructions(text: string, prompts: string[]): Instructions {
  const names = new Set(prompts.map(looseName));
  const parts = new Map<string, string[]>();
  let current = "";
  for (const line of text.split("\n")) {
    const title = HEADING.exec(line)?.[1]?.replace(/["“”`*:#]/g, "");
    if (title !== undefined) current = names.has(looseName(title)) ? looseName(title) : "";
    parts.set(current, [...(parts.get(current) ?? []), line]);
  }
  const sections = new Map([...parts].map(([name, lines]) => [name, lines.join("\n").trim()]));
  return { general: sections.get("") ?? "", sections };
}
