import { isZoneless } from 'brocsmith';

export interface DateSettings {
  /** Such as `de` or `en-GB`. By default `en`. */
  locale?: string;
  /** Such as `Europe/Berlin`. By default UTC. */
  timeZone?: string;
}

const TOKEN = /\[([^\]]{0,1000})\]|YYYY|YY|M{1,4}|Do|DD?|dddd?|HH?|hh?|mm|ss|A|a|ZZ?/g;
const STYLES = ['short', 'medium', 'long', 'full'] as const;
const NUMBERS: Intl.DateTimeFormatOptions = {
  year: 'numeric',
  month: 'numeric',
  day: 'numeric',
  hour: 'numeric',
  minute: 'numeric',
  second: 'numeric',
  hourCycle: 'h23',
};

const formatters = new Map<string, Intl.DateTimeFormat>();

function formatter(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  const key = locale + JSON.stringify(options);
  // The second locale keeps an unknown one from falling back to the machine's.
  const known = formatters.get(key) ?? new Intl.DateTimeFormat([locale.replace('_', '-'), 'en'], options);
  formatters.set(key, known);
  return known;
}

const [MINUTE, DAY] = [60_000, 86_400_000];

function clockIn(timeZone: string): Intl.DateTimeFormat {
  try {
    return formatter('en', { ...NUMBERS, timeZone });
  } catch (cause) {
    throw new Error(`There is no time zone "${timeZone}". Write a name such as Europe/Berlin.`, { cause });
  }
}

/** By how many minutes the clocks of `timeZone` are ahead of UTC at a moment. */
function offsetAt(time: number, timeZone: string): number {
  if (timeZone === 'UTC') return 0;
  const parts = clockIn(timeZone).formatToParts(time);
  const part = (type: string): number => Number(parts.find((each) => each.type === type)?.value);
  const clock = new Date(0);
  clock.setUTCFullYear(part('year'), part('month') - 1, part('day'));
  clock.setUTCHours(part('hour'), part('minute'), part('second'));
  return Math.round((clock.getTime() - time) / MINUTE);
}

/** A time that the clocks skip or repeat counts by the offset before the change. */
function offsetOf(date: Date, timeZone: string): number {
  const time = date.getTime();
  if (!isZoneless(date)) return offsetAt(time, timeZone);
  const [before, after] = [offsetAt(time - DAY, timeZone), offsetAt(time + DAY, timeZone)];
  const holds = (offset: number): boolean => offsetAt(time - offset * MINUTE, timeZone) === offset;
  return before === after || holds(before) || !holds(after) ? before : after;
}

/** The moment that a date means, in milliseconds since 1970. One without a zone is a time on the clocks of `timeZone`. */
export function momentOf(date: Date, timeZone = 'UTC'): number {
  return date.getTime() - (isZoneless(date) ? offsetOf(date, timeZone) * MINUTE : 0);
}

/** A date whose UTC fields show the clock in `timeZone`. */
function wallClock(date: Date, timeZone: string): Date {
  return isZoneless(date) ? date : new Date(date.getTime() + offsetOf(date, timeZone) * MINUTE);
}

const two = (number: number): string => String(number).padStart(2, '0');

function showOffset(offset: number, separator: string): string {
  const minutes = Math.abs(offset);
  return `${offset < 0 ? '-' : '+'}${two(Math.floor(minutes / 60))}${separator}${two(minutes % 60)}`;
}

/** In a format for machines, such as `iso`, a time is given in UTC, unless that falls on another day than the pages show. */
function stamp(date: Date, format: 'iso' | 'rfc822', timeZone: string): string {
  const clock = wallClock(date, timeZone);
  const offset = isZoneless(date) || clock.getUTCDate() !== date.getUTCDate() ? offsetOf(date, timeZone) : 0;
  if (offset === 0) return format === 'iso' ? date.toISOString() : date.toUTCString();
  return format === 'iso'
    ? clock.toISOString().replace('Z', showOffset(offset, ':'))
    : clock.toUTCString().replace('GMT', showOffset(offset, ''));
}

function ordinal(day: number, locale: string): string {
  if (!locale.startsWith('en')) return `${day}.`;
  return day + ((day < 11 || day > 13) && day % 10 < 4 ? (['th', 'st', 'nd', 'rd'][day % 10] ?? '') : 'th');
}

/**
 * `format` is `short`, `medium`, `long`, `full`, `iso`, `rfc822`, or tokens such as `D MMMM YYYY` with `[text]` between.
 * A date that was typed without a zone prints as it was typed.
 */
export function formatDate(date: Date, format: string, { locale = 'en', timeZone = 'UTC' }: DateSettings = {}): string {
  if (format === 'iso' || format === 'rfc822') return stamp(date, format, timeZone);
  const clock = wallClock(date, timeZone);
  const dateStyle = STYLES.find((style) => style === format);
  if (dateStyle) return formatter(locale, { dateStyle, timeZone: 'UTC' }).format(clock);
  const [day, hour] = [clock.getUTCDate(), clock.getUTCHours()];
  const name = (field: 'month' | 'weekday', token: string): string => {
    const alone = { [field]: token.length === 4 ? 'long' : 'short', timeZone: 'UTC' };
    // Many languages bend a month's name when a day stands beside it.
    const parts =
      field === 'month' && format.includes('D')
        ? formatter(locale, { ...alone, day: 'numeric' }).formatToParts(clock)
        : [];
    return (
      parts.find(({ type, value }) => type === 'month' && !/^\d+$/.test(value))?.value ??
      formatter(locale, alone).format(clock)
    );
  };
  return format.replace(TOKEN, (token, literal: string | undefined) => {
    const number = (value: number): string => (token.length === 2 ? two(value) : String(value));
    switch (literal === undefined && token[0]) {
      case 'Y':
        return String(clock.getUTCFullYear()).padStart(4, '0').slice(-token.length);
      case 'M':
        return token.length > 2 ? name('month', token) : number(clock.getUTCMonth() + 1);
      case 'D':
        return token === 'Do' ? ordinal(day, locale) : number(day);
      case 'd':
        return name('weekday', token);
      case 'H':
        return number(hour);
      case 'h':
        return number(hour % 12 || 12);
      case 'm':
        return two(clock.getUTCMinutes());
      case 's':
        return two(clock.getUTCSeconds());
      case 'A':
        return hour < 12 ? 'AM' : 'PM';
      case 'a':
        return hour < 12 ? 'am' : 'pm';
      case 'Z':
        return showOffset(offsetOf(date, timeZone), token === 'Z' ? ':' : '');
      default:
        return literal ?? token;
    }
  });
}
