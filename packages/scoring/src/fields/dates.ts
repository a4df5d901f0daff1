import { type DateOrder, dateOrders, type Json } from "@lenser/contract";

type Day = [year: number, month: number, day: number];

/** What a date means under each order. For most ways of writing one, the two are the same. */
export type DateReading = Record<DateOrder, Day>;

const MONTHS = "january february march april may june july august september october november december".split(" ");
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(?:[t ]00:00(?::00(?:\.0+)?)?z?)?$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th)?\.?[ -](?:of )?([a-z]{3,9})\.?,?[ -](\d{4}|\d\d)$/;
const NAME_THEN_DAY = /^([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})$/;

export function readDate(given: Json): DateReading | undefined {
  if (typeof given !== "string" || given.length > 40) return undefined;
  const text = given.trim().toLowerCase().replace(/\s+/g, " ").replace(/\.$/, "");
  const [, first, , second, year] = YEAR_LAST.exec(text) ?? [];
  // 1.2.10 is more likely a version than a date.
  if (year?.length === 2 && text.includes(".")) return undefined;
  const fixed = unambiguousDay(text);
  const [dayFirst, monthFirst] = [fixed ?? realDay(year, second, first), fixed ?? realDay(year, first, second)];
  const either = dayFirst ?? monthFirst;
  return either && { day_first: either, month_first: monthFirst ?? either };
}

function unambiguousDay(text: string): Day | undefined {
  const [iso, dayThenName, nameThenDay] = [YEAR_FIRST, DAY_THEN_NAME, NAME_THEN_DAY].map((form) => form.exec(text));
  if (iso) return realDay(iso[1], iso[3], iso[4]);
  if (dayThenName) return realDay(dayThenName[3], monthNumber(dayThenName[2]), dayThenName[1]);
  return nameThenDay ? realDay(nameThenDay[3], monthNumber(nameThenDay[1]), nameThenDay[2]) : undefined;
}

function monthNumber(name = ""): number {
  return MONTHS.findIndex((month) => month.startsWith(name)) + 1;
}

function realDay(...parts: (string | number | undefined)[]): Day | undefined {
  const [year = 0, month = 0, day = 0] = parts.map(Number);
  const date = new Date(Date.UTC(year < 100 ? year + 2000 : year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? [year, month, day] : undefined;
}

/** Undefined when the order is unknown and decides it. */
export function isSameDate(a: DateReading, b: DateReading, order: DateOrder | undefined): boolean | undefined {
  const [verdict, other = verdict] = (order ? [order] : dateOrders).map((each) => isSameDay(a[each], b[each]));
  return verdict === other ? verdict : undefined;
}

/** A year of two digits says nothing of its century. */
function isSameDay([year, month, day]: Day, [otherYear, otherMonth, otherDay]: Day): boolean {
  const isSameYear = Math.min(year, otherYear) < 100 ? year % 100 === otherYear % 100 : year === otherYear;
  return isSameYear && month === otherMonth && day === otherDay;
}
