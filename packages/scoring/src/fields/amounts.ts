import type { Json } from "@lenser/contract";
import { type Decimal, toDecimal } from "../numbers/decimal.ts";
import { parseNumeral } from "../numbers/numeral.ts";

export interface Amount {
  value: Decimal;
  /** The currencies that its symbol may stand for, or "%". Empty when it has no unit. */
  units: string[];
}

const SYMBOLS = new Map([
  ["$", ["USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"]],
  ["US$", ["USD"]],
  ["C$", ["CAD"]],
  ["A$", ["AUD"]],
  ["€", ["EUR"]],
  ["£", ["GBP"]],
  ["¥", ["JPY", "CNY"]],
  ["₹", ["INR"]],
]);
const CODES = new Set(Intl.supportedValuesOf("currency"));
const UNIT = "(?:US|C|A)?\\$|\\p{Sc}|[A-Z]{3}|%";
// An exponent must have its sign, as a spreadsheet writes it: 12E4 is more likely a flat or a part.
const AMOUNT = new RegExp(`^([-−+]?) ?(${UNIT})? ?([-−]?)([\\d.][\\d.,'’ ]*?(?:[eE][+-]\\d+)?) ?(${UNIT})?$`, "u");
const LONGEST = 200;

/** A whole value as a number: `$4,500`, `USD 4,500`, `4.500,00` or, for a negative one, `(1,200)`. */
export function readAmount(given: Json): Amount | undefined {
  if (typeof given === "number") return { value: toDecimal(given), units: [] };
  if (typeof given !== "string" || given.length > LONGEST) return undefined;
  const text = fullWidthAsPlain(given).trim().replace(/\s+/g, " ").replace(/\.$/, "");
  const bare = text.replace(/^([^\d(]*)\(([^()]*)\)([^\d)]*)$/, "$1$2$3");
  const [, sign = "", before, innerSign = "", digits = "", after] = AMOUNT.exec(bare) ?? [];
  const magnitude = parseNumeral(digits.replace(/^(\d+),(\d\d?)$/, "$1.$2").replaceAll(" ", "\u00a0"));
  const units = unitsOf([before, after].filter((mark) => mark !== undefined));
  if (!magnitude || !units) return undefined;
  const isNegative = bare !== text || /[-−]/.test(sign + innerSign);
  return { value: isNegative && magnitude.sign ? { ...magnitude, sign: -1 } : magnitude, units };
}

function fullWidthAsPlain(text: string): string {
  return text.replace(/[\uff01-\uff5e]/g, (character) => character.normalize("NFKC"));
}

/** `$4,500 USD` has two marks, which must agree. Three capitals that are no currency make it no amount. */
function unitsOf(marks: string[]): string[] | undefined {
  if (marks.some((mark) => /^[A-Z]{3}$/.test(mark) && !CODES.has(mark))) return undefined;
  const [first = [], second] = marks.map((mark) => SYMBOLS.get(mark) ?? [mark]);
  const agreed = second ? first.filter((unit) => second.includes(unit)) : first;
  return marks.length > 0 && agreed.length === 0 ? undefined : agreed;
}

export function haveDifferentUnits(a: Amount, b: Amount): boolean {
  return a.units.length > 0 && b.units.length > 0 && !a.units.some((unit) => b.units.includes(unit));
}
