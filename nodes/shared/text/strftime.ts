/** Formats dates as Ruby's `strftime` does, but the same in every time zone and locale of the machine. */
import { type DateSettings, formatDate, momentOf } from './date-format.js';

/** The directives that stand for others. */
const COMPOUND: Record<string, string> = {
  c: '%a %b %e %T %Y',
  D: '%m/%d/%y',
  x: '%m/%d/%y',
  F: '%Y-%m-%d',
  T: '%H:%M:%S',
  X: '%H:%M:%S',
  R: '%H:%M',
  r: '%I:%M:%S %p',
  v: '%e-%^b-%Y',
};
/** The token of `formatDate` for each directive that gives words. */
const WORDS: Record<string, string> = { B: 'MMMM', b: 'MMM', h: 'MMM', A: 'dddd', a: 'ddd', p: 'A', P: 'a', z: 'ZZ' };
/** The same for numbers, which are padded. */
const NUMBERS: Record<string, string> = {
  Y: 'YYYY',
  y: 'YY',
  m: 'M',
  d: 'D',
  e: 'D',
  H: 'H',
  k: 'H',
  I: 'h',
  l: 'h',
  M: 'mm',
  S: 'ss',
};
const DAY = 86_400_000;

export function strftime(date: Date, format: string, settings: DateSettings): string {
  const part = (token: string): string => formatDate(date, token, settings);
  const day = (): Date => new Date(part('YYYY-MM-DD'));
  const others: Record<string, () => string | number> = {
    '%': () => '%',
    n: () => '\n',
    t: () => '\t',
    s: () => Math.floor(momentOf(date, settings.timeZone) / 1000),
    L: () => String(date.getUTCMilliseconds()).padStart(3, '0'),
    j: () => String((day().getTime() - Date.parse(part('YYYY'))) / DAY + 1).padStart(3, '0'),
    w: () => day().getUTCDay(),
    u: () => day().getUTCDay() || 7,
    q: () => part('Do').replace(/\d+/, ''),
    Z: () => (part('Z') === '+00:00' ? 'UTC' : part('Z')),
  };
  return format.replace(/%([-_0^:]*)([A-Za-z%])/g, (typed, flags: string, letter: string) => {
    const [compound, word, number, other] = [COMPOUND[letter], WORDS[letter], NUMBERS[letter], others[letter]];
    if (compound) return strftime(date, compound, settings);
    if (other) return String(other());
    if (word === 'ZZ' && flags.includes(':')) return part('Z');
    if (word) return flags.includes('^') ? part(word).toUpperCase() : part(word);
    if (!number) throw new Error(`${typed} is not known in the format of a date.`);
    const isSpaced = flags.includes('_') || ('ekl'.includes(letter) && !flags.includes('0'));
    return String(Number(part(number))).padStart(flags.includes('-') ? 0 : 2, isSpaced ? ' ' : '0');
  });
}
