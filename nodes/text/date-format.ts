export interface DateSettings {
  /** Such as `de` or `en-GB`. By default `en`. */
  locale?: string;
  /** Such as `Europe/Berlin`. By default UTC. */
  timeZone?: string;
}

const TOKEN = /\[([^\]]*)\]|YYYY|YY|M{1,4}|Do|DD?|dddd?|HH?|hh?|mm|ss|A|a|ZZ?/g;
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

/** A date whose UTC fields show the clock in `timeZone`. */
function wallClock(date: Date, timeZone: string): Date {
  if (timeZone === 'UTC') return date;
  const parts = formatter('en', { ...NUMBERS, timeZone }).formatToParts(date);
  const part = (type: string): number => Number(parts.find((each) => each.type === type)?.value);
  return new Date(Date.UTC(part('year'), part('month') - 1, part('day'), part('hour'), part('minute'), part('second')));
}

const two = (number: number): string => String(number).padStart(2, '0');

function ordinal(day: number, locale: string): string {
  if (!locale.startsWith('en')) return `${day}.`;
  return day + ((day < 11 || day > 13) && day % 10 < 4 ? (['th', 'st', 'nd', 'rd'][day % 10] ?? '') : 'th');
}

/** `format` is `short`, `medium`, `long`, `full`, `iso`, `rfc822`, or tokens such as `D MMMM YYYY` with `[text]` between. */
export function formatDate(date: Date, format: string, { locale = 'en', timeZone = 'UTC' }: DateSettings = {}): string {
  if (format === 'iso') return date.toISOString();
  if (format === 'rfc822') return date.toUTCString();
  const dateStyle = STYLES.find((style) => style === format);
  if (dateStyle) return formatter(locale, { dateStyle, timeZone }).format(date);
  const clock = wallClock(date, timeZone);
  const [day, hour] = [clock.getUTCDate(), clock.getUTCHours()];
  const name = (field: 'month' | 'weekday', token: string): string => {
    const alone = { [field]: token.length === 4 ? 'long' : 'short', timeZone };
    // Many languages bend a month's name when a day stands beside it.
    const parts =
      field === 'month' && format.includes('D')
        ? formatter(locale, { ...alone, day: 'numeric' }).formatToParts(date)
        : [];
    return (
      parts.find(({ type, value }) => type === 'month' && !/^\d+$/.test(value))?.value ??
      formatter(locale, alone).format(date)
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
      case 'Z': {
        const offset = Math.round((clock.getTime() - date.getTime()) / 60_000);
        const minutes = Math.abs(offset);
        return `${offset < 0 ? '-' : '+'}${two(Math.floor(minutes / 60))}${token === 'Z' ? ':' : ''}${two(minutes % 60)}`;
      }
      default:
        return literal ?? token;
    }
  });
}
