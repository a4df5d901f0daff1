import { newCaseSchema } from "@lenser/contract";
import type { InputFile } from "../files/input-file.ts";
import { validate } from "../files/validate.ts";
import { definedOnly, idFrom, numberFrom, tagsFrom, unlessBlank } from "../tables/cells.ts";
import { normalizeColumnName, testSetColumns } from "../tables/column-names.ts";
import { roleSorter } from "../tables/column-roles.ts";
import type { Table } from "../tables/table.ts";
import type { Suite } from "./suite.ts";

/** A table with a case in each row. */
export function testSet(file: InputFile, table: Table): Suite {
  return {
    name: file.stem,
    async *rows() {
      const sortCells = roleSorter(file, testSetColumns);
      for await (const row of table.rows()) {
        const { place } = row;
        const { roles, others } = sortCells(row);
        const [only] = others;
        const isWholeInput = only && others.length === 1 && normalizeColumnName(only[0]) === "input";
        const value = definedOnly({
          user_defined_id: idFrom(roles.id),
          input: isWholeInput ? only[1] : Object.fromEntries(others),
          // JSON can say "", but a spreadsheet cannot tell that from a cell that nobody filled in.
          expected: table.header ? unlessBlank(roles.expected) : (roles.expected ?? undefined),
          weight: numberFrom(roles.weight),
          tags: tagsFrom(roles.tags),
        });
        const newCase = validate(file, { value, placeOf: () => place }, newCaseSchema);
        yield roles.output === undefined ? { case: newCase, place } : { case: newCase, output: roles.output, place };
      }
    },
  };
}
