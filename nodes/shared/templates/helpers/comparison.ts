import { toDate } from '../../reading/dates.js';
import { momentOf } from '../../text/date-format.js';
import type { Helper } from '../engine.js';

/** Where either side is a date, both are compared as dates. */
function comparing(test: (a: number, b: number) => boolean): Helper {
  return (rendering, a, b) => {
    if (!(a && b && (a instanceof Date || b instanceof Date))) return test(a, b);
    const timeZone = rendering.context.site?.timeZone;
    return test(momentOf(toDate(a), timeZone), momentOf(toDate(b), timeZone));
  };
}

/** As in templates' own conditions, an empty list is false. */
const holds = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));

export const eq: Helper = comparing((a, b) => a === b);
export const ne: Helper = comparing((a, b) => a !== b);
export const lt: Helper = comparing((a, b) => a < b);
export const lte: Helper = comparing((a, b) => a <= b);
export const gt: Helper = comparing((a, b) => a > b);
export const gte: Helper = comparing((a, b) => a >= b);
export const and: Helper = (_, first, ...others) => [first, ...others].every(holds);
export const or: Helper = (_, first, ...others) => [first, ...others].find(holds) ?? others.at(-1);
export const not: Helper = (_, value) => !holds(value);
export const includes: Helper = (_, list, item) =>
  (Array.isArray(list) || typeof list === 'string') && list.includes(item);
