import type { NewEvaluation as Settings } from "@lenser/client";
import {
  type Evaluation,
  type Json,
  type JsonObject,
  jsonObjectSchema,
  messageOf,
  type NewCase,
  newCaseSchema,
  type Preset,
  parseJson,
} from "@lenser/contract";
import { type ReactNode, useState } from "react";
import { useNavigate } from "react-router";
import { z } from "zod";
import { blankCase, CaseFields } from "../../components/case-fields.tsx";
import { TargetChooser } from "../../components/choosers.tsx";
import { EditableRows } from "../../components/editable-rows.tsx";
import { SelectField, TextArea, TextField } from "../../components/fields.tsx";
import { Form } from "../../components/form.tsx";
import { blankInput } from "../../components/input-field.tsx";
import { Overlay } from "../../components/overlay.tsx";
import { ViewSwitch } from "../../components/page.tsx";
import { useSuiteFile } from "../../components/suite-file.tsx";
import { createAndFill } from "../../lib/create-evaluation.ts";
import { inputNamesOf } from "../../lib/input-names.ts";
import { lenser } from "../../lib/lenser.ts";
import { useTargets } from "../../lib/shared-queries.ts";
import { useWorkspaceId } from "../../lib/workspace.ts";

const PRESETS: Record<Preset, string> = {
  binary_pass: "binary_pass: the output is the expected one, or it fails",
  scale_1_5: "scale_1_5: a judge model grades from 1 to 5",
  custom: "custom: build the rubric next",
};

/** One way to give the cases: its fields, and how it creates the evaluation once they are valid. */
interface Mode {
  fields: ReactNode;
  /** The name to use when none is typed. */
  ownName?: string;
  create: ((settings: Settings) => Promise<Evaluation>) | undefined;
}

export function NewEvaluation({ mode, onMode }: { mode: string; onMode: (mode: string | null) => void }): ReactNode {
  const navigate = useNavigate();
  const workspaceId = useWorkspaceId();
  const [name, setName] = useState("");
  const [targetId, setTargetId] = useState("");
  const [preset, setPreset] = useState("binary_pass");
  const target = useTargets().data?.find(({ id }) => id === targetId);
  const [simple, file, advanced] = [useSimpleMode(inputNamesOf(target)), useFileMode(), useAdvancedMode()];
  const { fields, ownName = "", create } = { file, advanced }[mode] ?? simple;
  const settings = {
    name: name || ownName,
    workspaceId,
    targetId: target?.id,
    targetType: target?.target_type,
    scoringRules: { rubric: preset as Preset },
  };
  const open = ({ id, rubric_version }: Evaluation): unknown =>
    navigate(`/evaluations/${id}${rubric_version || mode === "advanced" ? "" : "/rubric"}`);

  return (
    <Overlay title="New evaluation" shape="wide" onClose={() => onMode(null)}>
      <ViewSwitch
        value={mode}
        onChange={onMode}
        labels={{ simple: "Simple", file: "From a file", advanced: "Advanced" }}
      />
      <Form
        submit={() => (create as NonNullable<typeof create>)(settings)}
        onDone={open}
        disabled={!create}
        submitLabel="Create evaluation"
      >
        <div className="grid gap-2 sm:grid-cols-2">
          <TextField label="Name" required={!ownName} placeholder={ownName} value={name} onChange={setName} />
          <TargetChooser label="Target" none="None: I will upload outputs" value={targetId} onChange={setTargetId} />
        </div>
        {mode !== "advanced" && (
          <SelectField label="Rubric" choices={Object.entries(PRESETS)} value={preset} onChange={setPreset} />
        )}
        {fields}
      </Form>
    </Overlay>
  );
}

function useSimpleMode(inputNames: string[]): Mode {
  const blank = (): NewCase => blankCase(inputNames);
  const [cases, setCases] = useState([blank()]);
  // The target decides which inputs there are, and it can be chosen after a case was begun.
  const [names, setNames] = useState(inputNames.join());
  if (names !== inputNames.join()) {
    setNames(inputNames.join());
    setCases(cases.map((each) => ({ ...each, input: { ...blankInput(inputNames), ...filledIn(each.input) } })));
  }
  return {
    fields: (
      <EditableRows key={names} noun="case" rows={cases} blank={blank} onChange={setCases}>
        {(draft, change) => <CaseFields draft={draft} change={change} />}
      </EditableRows>
    ),
    create: (settings) => lenser.evaluations.create({ ...settings, cases }),
  };
}

function filledIn(input: Json): JsonObject {
  return Object.fromEntries(Object.entries(input as JsonObject).filter(([, value]) => value !== ""));
}

function useFileMode(): Mode {
  const { field, content } = useSuiteFile();
  if (!content) return { fields: field, create: undefined };
  const { suite, cases, outputs } = content;
  const fill = async (id: string): Promise<void> => {
    await lenser.cases.import(id, cases());
    if (suite.iterations) await lenser.evaluations.update(id, { iterations: suite.iterations });
    if (outputs) await lenser.outputSets.create(id, suite.name, outputs);
  };
  return {
    fields: (
      <>
        {field}
        {suite.rubric && <p className="text-muted">This file has a rubric of its own, which is used.</p>}
      </>
    ),
    ownName: suite.name,
    create: (settings) =>
      createAndFill(
        {
          ...settings,
          description: suite.description,
          scoringRules: suite.rubric ? { criteria: suite.rubric } : settings.scoringRules,
        },
        fill,
      ),
  };
}

function useAdvancedMode(): Mode {
  const [rulesText, setRulesText] = useState('{ "rubric": "binary_pass" }');
  const [casesText, setCasesText] = useState('[\n  { "input": { "prompt": "" }, "expected": "" }\n]');
  const [rules, cases] = [readJson(rulesText, jsonObjectSchema), readJson(casesText, z.array(newCaseSchema))];
  return {
    fields: (
      <>
        <TextArea
          isCode
          label="scoring_rules"
          help='A preset as "rubric", or a list as "criteria".'
          error={rules.error}
          value={rulesText}
          onChange={setRulesText}
        />
        <TextArea isCode rows={10} label="cases" error={cases.error} value={casesText} onChange={setCasesText} />
      </>
    ),
    create:
      rules.value &&
      cases.value &&
      ((settings) => lenser.evaluations.create({ ...settings, scoringRules: rules.value, cases: cases.value })),
  };
}

function readJson<Value>(text: string, schema: z.ZodType<Value>): { value?: Value; error?: string } {
  try {
    const { data, error } = schema.safeParse(parseJson(text));
    const [issue] = error?.issues ?? [];
    return issue ? { error: `${z.core.toDotPath(issue.path)} ${issue.message}`.trim() } : { value: data };
  } catch (error) {
    return { error: `Not valid JSON: ${messageOf(error)}` };
  }
}
