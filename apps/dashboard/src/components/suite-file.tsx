import { counted, type NewCase, type NewOutput } from "@lenser/contract";
import type { Suite, SuiteRow } from "@lenser/formats";
import type { UseQueryResult } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { type ChosenFile, firstAndCount, useFileContent } from "../lib/file-reading.ts";
import { oneLine } from "../lib/values.ts";
import { Loaded, Warnings } from "./notice.tsx";
import { Table } from "./table.tsx";
import { TableFileField } from "./table-file-field.tsx";

export interface SuiteFile {
  suite: Suite;
  first: SuiteRow[];
  count: number;
  cases(): AsyncIterable<NewCase>;
  /** Undefined when the file has no outputs of its own. */
  outputs: AsyncIterable<NewOutput> | undefined;
}

/** A drop box with its preview, and the suite once it has been read without a fault. */
export function useSuiteFile(): { field: ReactNode; content: SuiteFile | undefined } {
  const [chosen, setChosen] = useState<ChosenFile>();
  const query = useFileContent(
    chosen,
    async (formats, source, options) => describe(await formats.readSuite(source, options)),
    "suite",
  );
  const field = (
    <>
      <TableFileField
        label="Drop a suite, or choose one"
        help="CSV, TSV, XLSX, JSONL, JSON or TOML"
        value={chosen}
        onChange={setChosen}
      />
      {chosen && <Preview query={query} />}
    </>
  );
  return { field, content: query.isPlaceholderData ? undefined : query.data };
}

async function describe(suite: Suite): Promise<SuiteFile> {
  let hasOutputs = false;
  async function* rows(): AsyncGenerator<SuiteRow> {
    for await (const row of suite.rows()) {
      hasOutputs ||= row.output !== undefined;
      yield row;
    }
  }
  async function* cases(): AsyncGenerator<NewCase> {
    for await (const row of suite.rows()) yield row.case;
  }
  async function* outputs(): AsyncGenerator<NewOutput> {
    for await (const { output } of suite.rows())
      yield output === undefined ? { error: "This case has no output" } : { output };
  }
  const preview = await firstAndCount(rows());
  return { suite, ...preview, cases, outputs: hasOutputs ? { [Symbol.asyncIterator]: outputs } : undefined };
}

function Preview({ query }: { query: UseQueryResult<SuiteFile & { warnings: string[] }> }): ReactNode {
  const className = "max-w-52 truncate";
  return (
    <Loaded query={query}>
      {({ first, count, outputs, warnings }) => (
        <>
          <Warnings warnings={warnings} />
          <p className="text-muted">{`${counted(count, "case")}${outputs ? ", with recorded outputs" : ""}`}</p>
          <Table
            label="Preview"
            items={first}
            keyOf={(row) => String(first.indexOf(row))}
            columns={[
              { title: "Case", cell: (row) => row.case.user_defined_id ?? row.place },
              { title: "Input", className, cell: (row) => oneLine(row.case.input) },
              { title: "Expected", className, cell: (row) => oneLine(row.case.expected ?? null) },
              ...(outputs
                ? [{ title: "Output", className, cell: (row: SuiteRow) => oneLine(row.output ?? null) }]
                : []),
            ]}
          />
        </>
      )}
    </Loaded>
  );
}
