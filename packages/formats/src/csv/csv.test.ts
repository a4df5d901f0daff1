import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeText, readTable, sourceFromBlob } from "../index.ts";
import { fileOf, readAll, refusal } from "../testing.ts";

async function read(content, options = {}, name = "t.csv", chunkSize = undefined) {
  const { rows, warnings } = await readAll(readTable, fileOf(name, content, chunkSize), options);
  return { cells: rows.map((row) => row.cells), places: rows.map((row) => row.place), warnings };
}

const CLEAN = 'id,prompt\n007,"Crème, s’il vous plaît"\n9007199254740993,5 €\n';
const CELLS = [
  { id: "007", prompt: "Crème, s’il vous plaît" },
  { id: "9007199254740993", prompt: "5 €" },
];
const separatedBy = (mark) => `id${mark}prompt\n007${mark}Crème, s’il vous plaît\n9007199254740993${mark}5 €\n`;
const WINDOWS_1252 = Buffer.from(CLEAN.replace("’", "\x92").replace("€", "\x80"), "latin1");

describe("a file as people save it reads like a clean one", () => {
  test.each([
    ["clean", CLEAN],
    ["a byte-order mark", `\uFEFF${CLEAN}`],
    ["UTF-16", Buffer.from(`\uFEFF${CLEAN}`, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\uFEFF${CLEAN}`, "utf16le").swap16()],
    ["UTF-16 with no mark", Buffer.from(CLEAN, "utf16le")],
    ["Windows line ends", CLEAN.replaceAll("\n", "\r\n")],
    ["old Mac line ends", CLEAN.replaceAll("\n", "\r")],
    ["mixed line ends", CLEAN.replace("\n", "\r\n")],
    ["no last line end", CLEAN.trimEnd()],
    ["semicolons", separatedBy(";")],
    ["tabs", separatedBy("\t")],
    ["bars", separatedBy("|")],
    ["a sep= line", `sep=^\r\n${separatedBy("^")}`],
    ["title rows", `Spring cases\nExported on Monday\n\n${CLEAN}`],
    ["a padded title", `Spring cases;\n;\n${separatedBy(";")}`],
    ["a title with a comma", `Cases, spring\n${separatedBy(";")}`],
    ["empty rows", `\n\n${CLEAN.replace("\n", "\n,\n  \n")}\n\n`],
    ["empty columns", CLEAN.replace(/^(.+)$/gm, ",$1,,")],
    ["spaces around names", CLEAN.replace("id,prompt", " id , prompt ")],
    ["a space after each comma", CLEAN.replace(/^(\w+),/gm, "$1, ")],
  ])("%s", async (_, content) => {
    for (const chunkSize of [1, 65_536]) {
      expect(await read(content, {}, "t.csv", chunkSize)).toMatchObject({ cells: CELLS, warnings: [] });
    }
  });
});

test.each([
  ["one column", "input\nred, green\nblue; cyan\n", [{ input: "red, green" }, { input: "blue; cyan" }]],
  ["one column of any name", "city\nLyon, Rhône\nNice\n", [{ city: "Lyon, Rhône" }, { city: "Nice" }]],
  ["an empty value in one column", 'output\n""\n\nb\n', [{ output: "" }, { output: "b" }]],
  ["a quote within a cell", 'a,b\n27" wide,"say ""hi"""', [{ a: '27" wide', b: 'say "hi"' }]],
  ["a quotation between tabs", 'a\tb\n"Go" he said\t2', [{ a: '"Go" he said', b: "2" }]],
  ["spaces and NUL in values", "a,b\n x\0, y ", [{ a: " x\0", b: " y " }]],
  ["decimal commas", "a;b\n1,5;2,5\n", [{ a: "1,5", b: "2,5" }]],
  ["a familiar word as data", "doc,state\n1,error\n", [{ doc: "1", state: "error" }]],
  ["odd names", "__proto__,constructor\n1,2", [JSON.parse('{"__proto__":"1","constructor":"2"}')]],
])("reads %s", async (_, content, cells) => {
  expect(JSON.stringify((await read(content)).cells)).toBe(JSON.stringify(cells));
});

test("a row's place is the line on which it starts", async () => {
  const { places } = await read('sep=,\r\nid,prompt\r\n1,"a\r\nb\rc"\r\n\r\n2,d\r\n', {}, "t.csv", 1);
  expect(places).toEqual(["line 3", "line 7"]);
});

describe("a guess is told, and an option settles it", () => {
  test("a code page", async () => {
    expect(await read(WINDOWS_1252)).toMatchObject({
      cells: CELLS,
      warnings: [expect.stringMatching(/1252.*--encoding/)],
    });
    expect(await read(WINDOWS_1252, { encoding: "cp1252" })).toMatchObject({ cells: CELLS, warnings: [] });
  });

  test("a code page that shows only late in the file", async () => {
    const { cells } = await read(Buffer.from(`input\n${"plain\n".repeat(30_000)}caf\xe9`, "latin1"));
    expect(cells.at(-1)).toEqual({ input: "café" });
  });

  test.each(["ação, informação", "Größe und Füße", "¿Qué año?"])("Western text such as %s", async (input) => {
    expect((await read(Buffer.from(`input\n${input}`, "latin1"))).cells).toEqual([{ input }]);
  });

  test("Cyrillic", async () => {
    const prompt = "Когда отправляется последний поезд";
    const bytes = [...`id,prompt\n1,${prompt}\n`].map((letter) => letter.charCodeAt(0) - (letter > "z" ? 0x350 : 0));
    expect((await read(Uint8Array.from(bytes))).cells).toEqual([{ id: "1", prompt }]);
  });

  test("a delimiter", async () => {
    expect((await read("a,b;c\n1,2;3\n")).warnings).toEqual([expect.stringContaining("--delimiter")]);
    expect(await read("a,b;c\n1,2;3\n", { delimiter: ";" })).toMatchObject({
      cells: [{ "a,b": "1,2", c: "3" }],
      warnings: [],
    });
  });

  test.each([
    ["Leases\nRef;Rent\nL1;4.500,00\n", { Ref: "L1", Rent: "4.500,00" }, "line 2: this was taken as the header"],
    ["Spring cases\ninput\na\n", { input: "a" }, "line 2: this was taken as the header"],
    ["By,Ann\nid,prompt\n1,a\n", { id: "1", prompt: "a" }, "line 2: this was taken as the header"],
    [",a,b\n0,error,y\n", { a: "error", b: "y" }, "column A has no name"],
    ["Ref,Rent\nTotal,9\n", { Ref: "Total", Rent: "9" }, "line 2: looks like a row of totals"],
  ])("%j", async (content, row, warning) => {
    expect(await read(content)).toMatchObject({ cells: [row], warnings: [expect.stringContaining(warning)] });
  });
});

test.each([
  ['id,prompt\n1,a\n2,"open\n3,c\n', "t.csv, line 3: a quote opens here and is never closed"],
  ['id,prompt\n1,"say "hi" now"\n', "t.csv, line 2: text follows the closing quote"],
  ['id,prompt\n1,"a" "b"\n', "t.csv, line 2: text follows the closing quote"],
  ["id,prompt\n1,a, b\n", 't.csv, line 2: has 3 cells where the header has 2; put a value that holds ","'],
  ["id,prompt,expected\n1,a,b\n2,c", "t.csv, line 3: has 2 cells where the header has 3"],
  ["id,a,b,a\n1,2,3,4", 't.csv, line 1: the header has "a" twice, in columns B and D'],
  ["id,,b\n1,2,3", 't.csv, line 2: column B holds "2" but has no name'],
  ["id,a\n1,2\nid,a\n3,4", "t.csv, line 3: repeats the header of line 1"],
  [Buffer.concat([Buffer.from("a,b\r\né,è\r\n"), Buffer.from([0xff, 44, 49])]), "t.csv, line 3: holds bytes that"],
  [Buffer.from("d0cf11e0a1b11ae1", "hex"), "t.csv: is an old .xls workbook or has a password"],
  ["", "t.csv: is empty"],
])("refuses %j", async (content, message) => {
  expect(await refusal(read(content))).toContain(message);
});

test("refuses bad options and unknown formats", async () => {
  expect(await refusal(read(CLEAN, { encoding: "klingon" }))).toContain('--encoding "klingon" is not known');
  expect(await refusal(read(CLEAN, { delimiter: "::" }))).toContain("--delimiter must be one character");
  expect(await refusal(read(CLEAN, {}, "t.parquet"))).toContain("must end in one of .csv");
});

test("decodeText reads a Blob in any encoding, with Unix line ends", async () => {
  const blob = new Blob([Buffer.from("\uFEFFé\r\nb", "utf16le")]);
  expect(await decodeText(sourceFromBlob("notes.md", blob))).toBe("é\nb");
});

test("whatever another library writes is read back, however it is cut into chunks", async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a ,;\t|"\r\n😀é'), maxLength: 8 });
  const property = fc.asyncProperty(
    fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 6 }),
    fc.constantFrom(",", ";", "\t"),
    fc.constantFrom("\n", "\r\n"),
    fc.integer({ min: 1, max: 40 }),
    async (pairs, delimiter, record_delimiter, chunkSize) => {
      const records = pairs.map(([prompt, expected], index) => ({ id: `q${index}`, prompt, expected }));
      const text = stringify(records, { header: true, delimiter, record_delimiter, quoted_match: /[\r\n]/ });
      expect((await read(text, {}, "t.csv", chunkSize)).cells).toEqual(records);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
