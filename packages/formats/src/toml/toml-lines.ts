import { parse } from "smol-toml";
import type { Path } from "../files/validate.ts";

const TOKEN = new RegExp(
  [
    /"""[^"\\]*(?:(?:\\.|"(?!""))[^"\\]*)*"{3,5}/,
    /'''.*?'{3,5}/,
    /"[^"\\]*(?:\\.[^"\\]*)*"/,
    /'[^']*'/,
    /#[^\n]*/,
    /[^\s"'#=,.[\]{}]+/,
    /[^ \t]/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "gs",
);

/** The line on which a key or an item first appears, and the same for what it holds. */
interface Outline {
  line: number;
  children?: Map<PropertyKey, Outline>;
}

/** For valid TOML, which the parser gives no positions for: the line that a path, or as much as exists of it, is on. */
export function tomlLines(text: string): (path: Path) => number {
  const root = new Outliner(text).readDocument();
  return (path) => {
    let outline = root;
    for (const step of path) {
      const child = outline.children?.get(step);
      if (!child) break;
      outline = child;
    }
    return outline.line;
  };
}

class Outliner {
  readonly #tokens: Iterator<RegExpMatchArray>;
  /** "" at the end. */
  #token = "";
  #line = 1;

  constructor(text: string) {
    this.#tokens = text.matchAll(TOKEN);
  }

  readDocument(): Outline {
    const root: Outline = { line: 1 };
    let table = root;
    this.#advance();
    while (this.#skipSeparators() !== "") {
      if (this.#token === "[") table = this.#readHeader(root);
      else this.#readValue(this.#readKey(table));
    }
    return root;
  }

  #readHeader(root: Outline): Outline {
    const isList = this.#advance() === "[";
    if (isList) this.#advance();
    const table = this.#readKey(root);
    if (!isList) return table;
    this.#advance();
    return this.#addItem(table);
  }

  /** Reads a dotted key, and the "=" or "]" after it. */
  #readKey(parent: Outline): Outline {
    const child = this.#child(parent, unquote(this.#token));
    const isDotted = this.#advance() === ".";
    this.#advance();
    if (!isDotted) return child;
    // A key that passes through a list of tables means its latest table.
    return this.#readKey(child.children?.get(child.children.size - 1) ?? child);
  }

  #readValue(outline: Outline): void {
    const opening = this.#token;
    if (opening !== "[" && opening !== "{") {
      while (!["\n", ",", "]", "}", ""].includes(this.#advance()));
      return;
    }
    this.#advance();
    while (!["]", "}", ""].includes(this.#skipSeparators())) {
      this.#readValue(opening === "[" ? this.#addItem(outline) : this.#readKey(outline));
    }
    this.#advance();
  }

  #addItem(list: Outline): Outline {
    return this.#child(list, list.children?.size ?? 0);
  }

  #child(parent: Outline, key: PropertyKey): Outline {
    parent.children ??= new Map();
    const child = parent.children.get(key) ?? { line: this.#line };
    parent.children.set(key, child);
    return child;
  }

  #skipSeparators(): string {
    while (this.#token === "\n" || this.#token === "," || this.#token.startsWith("#")) this.#advance();
    return this.#token;
  }

  #advance(): string {
    for (let at = this.#token.indexOf("\n"); at >= 0; at = this.#token.indexOf("\n", at + 1)) this.#line++;
    this.#token = this.#tokens.next().value?.[0] ?? "";
    return this.#token;
  }
}

function unquote(key: string): string {
  return /^["']/.test(key) ? String(parse(`key = ${key}`).key) : key;
}
