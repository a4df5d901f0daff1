import { type Json, jsonSchema } from "@lenser/contract";
import { z } from "zod";
import type { Check } from "./check.ts";
import { allOptions } from "./compile-check.ts";
import { checks } from "./registry.ts";

const kinds = [
  "text",
  "long_text",
  "code",
  "text_list",
  "number",
  "integer",
  "boolean",
  "choice",
  "json",
  "schema",
  "tool_calls",
  "tool_names",
  "matchers",
  "field_rules",
] as const;

export interface CheckOption {
  name: string;
  /** Follows from the option's schema, unless that names one with `.meta({ kind })`. */
  kind: (typeof kinds)[number];
  required: boolean;
  default?: Json;
  help: string;
  min?: number;
  max?: number;
  choices?: string[];
}

export interface CheckDescription
  extends Pick<Check, "type" | "label" | "description" | "deprecated" | "needsExpected" | "expectedOption"> {
  options: CheckOption[];
}

const propertySchema = z.object({
  kind: z.enum(kinds).optional(),
  type: z.unknown().optional(),
  items: z.object({ type: z.unknown().optional() }).optional(),
  enum: z.array(z.string()).optional(),
  default: jsonSchema.optional(),
  description: z.string().default(""),
  minimum: z.number().optional(),
  maximum: z.number().optional(),
});

function kindOf({ kind, type, items, enum: choices }: z.infer<typeof propertySchema>): CheckOption["kind"] {
  if (kind) return kind;
  if (choices) return "choice";
  if (type === "string") return "text";
  if (type === "array" && items?.type === "string") return "text_list";
  return type === "number" || type === "integer" || type === "boolean" ? type : "json";
}

function describeOptions(check: Check): CheckOption[] {
  const { properties = {}, required = [] } = z.toJSONSchema(allOptions(check), { io: "input", unrepresentable: "any" });
  return Object.entries(properties).map(([name, written]) => {
    const property = propertySchema.parse(written);
    return {
      name,
      kind: kindOf(property),
      required: required.includes(name),
      default: property.default,
      help: property.description,
      min: property.minimum,
      max: property.maximum,
      choices: property.enum,
    };
  });
}

/** Enough to draw a form for any check without knowing it. */
export const checkCatalog: CheckDescription[] = checks.map((check) => {
  const { type, label, description, deprecated, needsExpected, expectedOption } = check;
  let options: CheckOption[] | undefined;
  return {
    ...{ type, label, description, deprecated, needsExpected, expectedOption },
    // Describing them all would add 15 ms to every command.
    get options() {
      options ??= describeOptions(check);
      return options;
    },
  };
});
