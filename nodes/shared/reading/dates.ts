/** Dates as people type them, read alike in every time zone. */
import { zoneless } from 'brocsmith';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const ZONES: Record<string, number> = {
  z: 0,
  ut: 0,
  utc: 0,
  gmt: 0,
  est: -5,
  edt: -4,
  cst: -6,
  cdt: -5,
  mst: -7,
  mdt: -6,
  pst: -8,
  pdt: -7,
};

const WEEKDAY = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?`;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th|\.)?`;
const MONTH = String.raw`(?<month>[a-z]{3,9})\.?`;
const YEAR = String.raw`(?<year>\d{4})`;
const ZONE = String.raw`(?: *(?<zone>[a-z]{1,3})?(?:(?<sign>[+-])(?<zoneHour>\d\d?)(?::?(?<zoneMinute>\d\d))?)?)`;
/** A time that was pasted from `git log` has the year once more. */
const TIME = String.raw`(?:(?:t|,? +(?:at +)?)(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?(?: *(?<half>[ap])\.?m\.?)?(?: \k<year>)?${ZONE})?`;

const FORMS = [
  String.raw`${YEAR}([-/.])(?<month>\d\d?)\2(?<day>\d\d?)`,
  `${WEEKDAY}${MONTH} +${DAY},? +${YEAR}`,
  `${WEEKDAY}${DAY}[ -]+${MONTH},?[ -]+${YEAR}`,
  String.raw`(?<first>\d\d?)([-/.])(?<other>\d\d?)\2${YEAR}`,
  `${MONTH},? +${YEAR}`,
  String.raw`${YEAR}-(?<month>\d\d)`,
].map((form) => new RegExp(`^${form}${TIME}$`, 'i'));

type Parts = Partial<Record<string, string>>;

function dayAndMonth({ day = '1', month = '', first, other, year }: Parts, text: string): [number, number] {
  if (first === undefined) {
    return [Number(day), Number(month) || MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1];
  }
  const [a, b] = [Number(first), Number(other)];
  if (a !== b && a <= 12 && b <= 12) {
    const iso = (m: number, d: number): string => `${year}-${String(m).padStart(2, '0')}-${String(d).padStart(2, '0')}`;
    throw new Error(
      `The date "${text}" is ambiguous: day and month could be either way round. Write ${iso(a, b)} or ${iso(b, a)}.`,
    );
  }
  return a > 12 ? [a, b] : [b, a];
}

function fromParts(parts: Parts, text: string): Date | undefined {
  const {
    year,
    hour = '0',
    minute = '0',
    second = '0',
    fraction = '',
    half,
    zone = 'z',
    sign,
    zoneHour,
    zoneMinute,
  } = parts;
  const [day, month] = dayAndMonth(parts, text);
  if (month === 0 && /^[a-z]/i.test(parts.month ?? '')) return undefined;
  const date = new Date(0);
  date.setUTCFullYear(Number(year), month - 1, day);
  const inRange = Number(hour) < (half ? 13 : 24) && Number(minute) < 60 && Number(second) <= 60;
  if (!inRange || date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day)
    throw new Error(`The date "${text}" does not exist.`);
  const named = Object.hasOwn(ZONES, zone.toLowerCase()) ? ZONES[zone.toLowerCase()] : undefined;
  if (named === undefined)
    throw new Error(`The zone of the date "${text}" is not known. Write an offset such as +02:00.`);
  const offset = named * 60 + (sign === '-' ? -1 : 1) * (Number(zoneHour ?? 0) * 60 + Number(zoneMinute ?? 0));
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hour);
  date.setUTCHours(hours, Number(minute) - offset, Number(second), Number(fraction.slice(0, 3).padEnd(3, '0')));
  return parts.zone === undefined && sign === undefined ? zoneless(date) : date;
}

/** The date that `text` spells, or nothing if it is not written as one. Throws if it is ambiguous or does not exist. */
export function parseDate(text: string): Date | undefined {
  const trimmed = text.trim();
  for (const form of FORMS) {
    const parts = form.exec(trimmed)?.groups;
    if (parts) return fromParts(parts, trimmed);
  }
  return undefined;
}

/** A value that must be a date: a `Date`, text, a year, or a number of seconds or milliseconds since 1970. */
export function toDate(value: unknown): Date {
  let date: Date | undefined;
  if (value instanceof Date) date = value;
  else if (/^\d{4}$/.test(String(value))) date = parseDate(`${value}-01`);
  else if (typeof value === 'string') date = parseDate(value);
  else if (typeof value === 'number' && /^\d{8}$/.test(String(value)))
    date = parseDate(String(value).replace(/(....)(..)/, '$1-$2-'));
  // As milliseconds, anything smaller would fall in the early 1970s.
  else if (typeof value === 'number') date = new Date(Math.abs(value) < 1e11 ? value * 1000 : value);
  if (date && !Number.isNaN(date.getTime())) return date;
  throw new Error(`${JSON.stringify(value)} is not a date. Write it as 2026-03-04, or as 2026-03-04 10:00.`);
}
