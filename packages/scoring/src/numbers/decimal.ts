import { isInexactNumber, type Json } from "@lenser/contract";

/** Exactly `digits` × 10^`exponent`. Zeros are trimmed from both ends, so equal numbers have equal parts. */
export interface Decimal {
  sign: -1 | 0 | 1;
  digits: string;
  exponent: number;
}

/** A number, or the digits of one that a double cannot hold. */
export function isNumeric(value: Json | undefined): value is number | (string & { inexact: true }) {
  return typeof value === "number" || (typeof value === "string" && isInexactNumber(value));
}

/** From a number, or from plain text such as `-12.50` or `1e21`. */
export function toDecimal(value: number | string): Decimal {
  const [mantissa = "", power = "0"] = String(value).split(/e/i);
  const [whole = "", fraction = ""] = mantissa.replace("-", "").split(".");
  const padded = (whole + fraction).replace(/^0+/, "");
  let end = padded.length;
  while (padded[end - 1] === "0") end--;
  if (end === 0) return { sign: 0, digits: "0", exponent: 0 };
  return {
    sign: mantissa.startsWith("-") ? -1 : 1,
    digits: padded.slice(0, end),
    exponent: Number(power) - fraction.length + padded.length - end,
  };
}

/** Negative, zero or positive, as `a` is below, equal to or above `b`. */
export function compareDecimals(a: Decimal, b: Decimal): number {
  if (a.sign !== b.sign) return a.sign - b.sign;
  const byMagnitude = a.digits.length + a.exponent - (b.digits.length + b.exponent);
  if (byMagnitude !== 0) return a.sign * byMagnitude;
  if (a.digits === b.digits) return 0;
  return a.digits < b.digits ? -a.sign : a.sign;
}

export interface Tolerance {
  tolerance?: number;
  relative_tolerance?: number;
}

/** Beyond this many places, as in `1e999999999`, arithmetic is too costly and only equality counts. */
const MAX_PLACES = 5000;

/** Within either tolerance. The arithmetic is decimal: with doubles, 1.1 is not within 0.1 of 1. */
export function isClose(actual: Decimal, expected: Decimal, allowed: Tolerance): boolean {
  if (compareDecimals(actual, expected) === 0) return true;
  if (!allowed.tolerance && !allowed.relative_tolerance) return false;
  if ([actual, expected].some(({ digits, exponent }) => digits.length + Math.abs(exponent) > MAX_PLACES)) return false;

  const absolute = toDecimal(allowed.tolerance ?? 0);
  const share = toDecimal(allowed.relative_tolerance ?? 0);
  const relative: Decimal = {
    sign: 1,
    digits: String(BigInt(share.digits) * BigInt(expected.digits)),
    exponent: share.exponent + expected.exponent,
  };
  const unit = Math.min(actual.exponent, expected.exponent, absolute.exponent, relative.exponent);
  const inUnits = ({ sign, digits, exponent }: Decimal): bigint =>
    BigInt(sign) * BigInt(digits) * 10n ** BigInt(exponent - unit);
  const gap = inUnits(actual) - inUnits(expected);
  return [absolute, relative].map(inUnits).some((limit) => -limit <= gap && gap <= limit);
}
