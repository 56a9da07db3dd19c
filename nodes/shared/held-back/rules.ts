/** Which pages are not to be published yet, or not any more. */
import { BuildError, type Context, type Data, isZoneless } from 'brocsmith';
import { toDate } from '../reading/dates.js';
import { isBlank } from '../reading/key-path.js';
import { timeZoneOf } from '../site/dates.js';
import { switchOf } from '../site/switches.js';
import { momentOf } from '../text/date-format.js';

/** The key in tree-wide data by which `drafts` tells later nodes its {@link Rules}. It is not there in a preview. */
export const RULES = 'drafts:rules';

export interface Rules {
  future: boolean;
}

export type Reason = 'draft' | 'future' | 'expired';

/** No clock on earth is further from UTC. */
const WIDEST_OFFSET = 14 * 60 * 60 * 1000;

function hasPassed(ctx: Context, date: Date): boolean {
  if (!isZoneless(date)) return ctx.hasPassed(date);
  // The site's zone is asked for only where it decides, so most sites may set it after `drafts`.
  if (ctx.hasPassed(new Date(date.getTime() + WIDEST_OFFSET))) return true;
  if (!ctx.hasPassed(new Date(date.getTime() - WIDEST_OFFSET))) return false;
  return ctx.hasPassed(new Date(momentOf(date, timeZoneOf(ctx))));
}

const DECIDING = /draft|published|date/i;

/** Gives the key of `meta` that stands for a name, whatever its letter case. */
function spellingIn(meta: Data): (name: string) => string {
  // Unlike Object.keys, this reads no value.
  const keys = Object.getOwnPropertyNames(meta).filter((key) => DECIDING.test(key));
  return (name) =>
    (isBlank(meta[name]) && keys.findLast((key) => key.trim().toLowerCase() === name.toLowerCase())) || name;
}

export interface Candidate {
  meta: Data;
  /** Where its problems are shown. */
  path: string | undefined;
  /** The date that its name gives it. */
  dateInName?(): Date | undefined;
}

/** A `date` may be any text that a layout prints, such as "Spring 2020". Then its year decides, if that is enough. */
function dateOf(ctx: Context, { meta, path, dateInName }: Candidate, key: string): Date | undefined {
  const value: unknown = meta[key];
  try {
    return isBlank(value) ? dateInName?.() : toDate(value);
  } catch (error) {
    if (typeof value !== 'string' || !/\d{4}/.test(value)) return undefined;
    const year = Number(/\b\d{4}\b/.exec(value)?.[0]);
    const start = Number.isNaN(year) ? undefined : new Date(Date.UTC(year, 0));
    if (!start || (ctx.hasPassed(start) && !ctx.hasPassed(new Date(Date.UTC(year + 1, 0)))))
      ctx.warn(`The page is published, though its date may not have come. ${(error as Error).message}`, { path, key });
    return start;
  }
}

/** Why a page is held back, or nothing if it is published. */
export function whyHeldBack(ctx: Context, page: Candidate, rules: Rules): Reason | undefined {
  const { meta, path } = page;
  const keyFor = spellingIn(meta);
  const dateAt = (name: string): Date | undefined => {
    const key = keyFor(name);
    try {
      return isBlank(meta[key]) ? undefined : toDate(meta[key]);
    } catch (error) {
      throw new BuildError(`"${key}": ${(error as Error).message}`, { path, key });
    }
  };
  const [draft, published] = [meta[keyFor('draft')], switchOf(meta[keyFor('published')])];
  if (switchOf(draft) === true || published === false) return 'draft';
  if (switchOf(draft) === undefined && String(draft ?? '').trim() !== '') {
    const message = `The page is held back, since ${JSON.stringify(draft)} may mean a draft. Write true or false.`;
    ctx.warn(message, { path, key: keyFor('draft') });
    return 'draft';
  }
  const expiry = dateAt('expiryDate');
  if (expiry && hasPassed(ctx, expiry)) return 'expired';
  if (rules.future || published === true) return undefined;
  // An event may have its day as `date`, and say by `publishDate` when it is announced.
  const start = dateAt('publishDate') ?? dateOf(ctx, page, keyFor('date'));
  return start && !hasPassed(ctx, start) ? 'future' : undefined;
}
