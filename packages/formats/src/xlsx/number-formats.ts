import ssf from "ssf";

/** Writes the digits stored in a numeric cell as what they mean. */
export type NumberWriter = (stored: string) => string;

const SECONDS_A_DAY = 86_400;

/** The built-in formats that depend on the locale. Each is a date or a time. */
const EAST_ASIAN_TIMES = [32, 33];
const isEastAsianDate = (id: number): boolean => (id >= 27 && id <= 36) || (id >= 50 && id <= 58);

export function builtInFormat(id: number): string {
  if (isEastAsianDate(id)) return EAST_ASIAN_TIMES.includes(id) ? "h:mm:ss" : "yyyy-mm-dd";
  return ssf.get_table()[id] ?? "General";
}

/** A format counts where it changes the meaning: dates, times, percentages and leading zeros. It never rounds. */
export function numberWriter(format: string, date1904: boolean): NumberWriter {
  const symbols = format.replace(/"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]/gi, "");
  const write = (code: string, stored: string): string =>
    (Number(stored) >= 0 && ssf.format(code, toWholeSeconds(Number(stored)), { date1904 })) || plainNumber(stored);
  if (/\[[hms]+\]/i.test(symbols)) return (stored) => write("[h]:mm:ss", stored);
  if (ssf.is_date(format)) {
    const hasDay = /[dy]/i.test(symbols) || !/[hs]/i.test(symbols);
    return (stored) => write(dateFormat(Number(stored), hasDay, /[hs]/i.test(symbols)), stored);
  }
  if (symbols.includes("%")) return (stored) => `${plainNumber(String(Number(stored) * 100))}%`;
  const mask = format.replace(/["\\]/g, "");
  if (/^[\p{L}\s-]*0[0\s-]*0$/u.test(mask)) return (stored) => fillMask(mask, plainNumber(stored));
  return plainNumber;
}

/** SSF does not carry a rounded second into the hour or the day. The tenth keeps the sum from falling just short. */
function toWholeSeconds(serial: number): number {
  return (Math.round(serial * SECONDS_A_DAY) + 0.1) / SECONDS_A_DAY;
}

function dateFormat(serial: number, hasDay: boolean, hasTime: boolean): string {
  if (!hasDay && serial < 1) return "hh:mm:ss";
  return hasTime && !Number.isInteger(serial) ? "yyyy-mm-dd hh:mm:ss" : "yyyy-mm-dd";
}

/** Fills a format such as 00000, 000-00-0000 or "INV-"0000. */
function fillMask(mask: string, number: string): string {
  const width = mask.replace(/[^0]/g, "").length;
  if (!/^\d+$/.test(number) || number.length > width) return number;
  const digits = [...number.padStart(width, "0")];
  return mask.replace(/0/g, () => digits.shift() ?? "");
}

/** Whole numbers keep every digit. Fractions keep Excel's fifteen, so that a sum of 0.1 and 0.2 reads 0.3. */
export function plainNumber(stored: string): string {
  if (/^-?\d+$/.test(stored)) return stored;
  const number = Number(stored);
  if (Number.isSafeInteger(number)) return String(number);
  if (!Number.isFinite(number)) return stored;
  // Past 2^53 the digits are already lost, and the exponent shows it.
  return Number.isInteger(number) ? number.toExponential().toUpperCase() : String(Number(number.toPrecision(15)));
}
