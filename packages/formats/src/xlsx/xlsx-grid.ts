import { FileError } from "../files/file-error.ts";
import type { InputFile } from "../files/input-file.ts";
import { quote, quoteAll } from "../files/wording.ts";
import { type Grid, sampleRows } from "../tables/grid-table.ts";
import { SheetReader, sheetPlace } from "./sheet-reader.ts";
import { readWorkbook, type Sheet, type Workbook } from "./workbook.ts";
import { streamXml } from "./xml.ts";
import { damaged } from "./zip.ts";

export async function xlsxGrid(file: InputFile): Promise<Grid> {
  const workbook = await readWorkbook(file);
  const { sheet: wanted } = file.options;
  const sheet = wanted === undefined ? await onlyFilledSheet(file, workbook) : namedSheet(file, workbook, wanted);
  return sheetGrid(file, workbook, sheet);
}

function sheetGrid(file: InputFile, workbook: Workbook, sheet: Sheet): Grid {
  return {
    placeOf: (row) => sheetPlace(sheet, row),
    async *batches() {
      const reader = new SheetReader(file, workbook, sheet);
      for await (const _ of streamXml(file, sheet.entry, reader)) yield reader.takeRows();
    },
  };
}

function namedSheet(file: InputFile, { sheets }: Workbook, wanted: string): Sheet {
  const fold = (name: string): string => name.trim().toLowerCase();
  const sheet = sheets.find(({ name }) => fold(name) === fold(wanted)) ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  throw file.error(undefined, `has no sheet ${quote(wanted)}; --sheet can be ${namesOf(sheets)}`);
}

async function onlyFilledSheet(file: InputFile, workbook: Workbook): Promise<Sheet> {
  const visible = workbook.sheets.filter(({ isHidden }) => !isHidden);
  const filled: Sheet[] = [];
  for (const sheet of visible) {
    if (visible.length === 1 || (await isFilled(sheetGrid(file, workbook, sheet)))) filled.push(sheet);
  }
  if (filled.length > 1) {
    throw file.error(undefined, `has data on several sheets (${namesOf(filled)}); choose one with --sheet`);
  }
  const sheet = filled[0] ?? workbook.sheets[0];
  if (!sheet) throw damaged(file, "it has no sheets");
  return sheet;
}

async function isFilled(grid: Grid): Promise<boolean> {
  try {
    return (await sampleRows(grid)).length > 0;
  } catch (error) {
    // A faulty cell is data too, and matters only if its sheet is chosen.
    if (error instanceof FileError) return true;
    throw error;
  }
}

function namesOf(sheets: Sheet[]): string {
  return quoteAll(sheets.map(({ name }) => name));
}
