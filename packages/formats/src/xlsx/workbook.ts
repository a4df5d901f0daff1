import type { InputFile } from "../files/input-file.ts";
import { builtInFormat, type NumberWriter, numberWriter } from "./number-formats.ts";
import { type Attributes, CellText, decodeEntities, readXml, type XmlListener } from "./xml.ts";
import { damaged, listZip, type ZipEntry } from "./zip.ts";

const MOST_SHARED_ELEMENTS = 30_000_000;

export interface Sheet {
  name: string;
  isHidden: boolean;
  entry: ZipEntry;
}

export interface Workbook {
  sheets: Sheet[];
  /** Text cells refer to these by index. */
  sharedStrings: string[];
  /** By the index of a cell's style. */
  numberWriters: NumberWriter[];
}

/** A part of the archive that another part refers to. */
interface Link {
  id: string | undefined;
  /** The last word of its type, such as "worksheet". */
  kind: string | undefined;
  entry: ZipEntry | undefined;
}

export async function readWorkbook(file: InputFile): Promise<Workbook> {
  const parts = await listZip(file);
  const main = linked(await readLinks(file, parts, ""), "officeDocument");
  if (!main?.name.endsWith(".xml")) throw damaged(file, "it is another kind of archive");
  const links = await readLinks(file, parts, main.name);
  const sheets: Sheet[] = [];
  let date1904 = false;
  await readXml(file, main, {
    open(name, attributes) {
      if (name === "workbookPr") date1904 = ["1", "true"].includes(attributes().date1904 ?? "");
      if (name === "sheet") sheets.push(...toSheet(file, attributes(), links));
    },
  });
  const formats = await readCellFormats(file, linked(links, "styles"));
  return {
    sheets,
    sharedStrings: await readSharedStrings(file, linked(links, "sharedStrings")),
    numberWriters: formats.map((format) => numberWriter(format, date1904)),
  };
}

/** None for a sheet that is only a chart. */
function toSheet(file: InputFile, attributes: Attributes, links: Link[]): Sheet[] {
  const name = decodeEntities(attributes.name ?? "");
  const id = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
  const link = links.find((candidate) => candidate.id === id);
  if (!link?.entry) throw damaged(file, `the sheet "${name}" is missing`);
  const isHidden = (attributes.state ?? "visible") !== "visible";
  return link.kind === "worksheet" ? [{ name, isHidden, entry: link.entry }] : [];
}

function linked(links: Link[], kind: string): ZipEntry | undefined {
  return links.find((link) => link.kind === kind)?.entry;
}

async function readLinks(file: InputFile, parts: Map<string, ZipEntry>, from: string): Promise<Link[]> {
  const folder = from.slice(0, from.lastIndexOf("/") + 1);
  const links: Link[] = [];
  await readXml(file, parts.get(`${folder}_rels/${from.slice(folder.length)}.rels`.toLowerCase()), {
    open(name, attributes) {
      if (name !== "Relationship") return;
      const { Id: id, Type: type = "", Target: target = "" } = attributes();
      const path = target.startsWith("/") ? target.slice(1) : (folder + target).replace(/[^/]+\/\.\.\/|\.\//g, "");
      links.push({ id, kind: type.split("/").at(-1), entry: parts.get(path.toLowerCase()) });
    },
  });
  return links;
}

async function readSharedStrings(file: InputFile, entry: ZipEntry | undefined): Promise<string[]> {
  const strings: string[] = [];
  const text = new CellText();
  const listener: XmlListener = {
    open: (name) => text.open(name),
    text: (run) => text.add(run),
    close(name) {
      text.close(name);
      if (name === "si") strings.push(text.take());
    },
  };
  await readXml(file, entry, listener, MOST_SHARED_ELEMENTS);
  return strings;
}

/** The number format of each cell style. */
async function readCellFormats(file: InputFile, entry: ZipEntry | undefined): Promise<string[]> {
  const custom = new Map<number, string>();
  const formats: string[] = [];
  let section = "";
  await readXml(file, entry, {
    open(name, attributes) {
      if (["numFmts", "cellStyleXfs", "cellXfs", "dxfs"].includes(name)) section = name;
      if (name !== "numFmt" && name !== "xf") return;
      const { numFmtId, formatCode = "" } = attributes();
      const id = Number(numFmtId ?? 0);
      // Excel allows a format 255 characters.
      if (section === "numFmts") custom.set(id, decodeEntities(formatCode).slice(0, 255));
      if (section === "cellXfs") formats.push(custom.get(id) ?? builtInFormat(id));
    },
  });
  return formats;
}
