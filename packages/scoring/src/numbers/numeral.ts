import { type Decimal, toDecimal } from "./decimal.ts";

const POINT_DECIMALS = [
  /^\d*\.?\d+$/,
  /^[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/,
  /^[1-9]\d?(?:,\d\d)+,\d{3}(?:\.\d+)?$/, // lakhs and crores
  /^[1-9]\d{0,2}(?:['’\u00a0\u2009\u202f]\d{3})+(?:\.\d+)?$/,
];
const COMMA_DECIMALS = [/^[1-9]\d{0,2}(?:[.\u00a0\u2009\u202f]\d{3})+,\d+$/, /^[1-9]\d{0,2}(?:\.\d{3}){2,}$/];
const MAX_LENGTH = 2000;

/**
 * Reads an unsigned numeral such as `1,200.50`, `4.500,00` or `6e-3`. A lone point is a decimal point, and a lone
 * comma must group thousands: `12,5` may as well be two numbers, and gives undefined.
 */
export function parseNumeral(text: string): Decimal | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const [mantissa = "", power = "0", ...rest] = text.split(/e/i);
  if (rest.length > 0 || !/^[+-]?\d{1,9}$/.test(power)) return undefined;
  if (POINT_DECIMALS.some((form) => form.test(mantissa))) {
    return toDecimal(`${mantissa.replace(/[^\d.]/g, "")}e${power}`);
  }
  if (COMMA_DECIMALS.some((form) => form.test(mantissa))) {
    return toDecimal(`${mantissa.replace(/[^\d,]/g, "").replace(",", ".")}e${power}`);
  }
  return undefined;
}
