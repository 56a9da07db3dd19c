/** Not enumerable, so such a date still equals any other of its time. */
const ZONELESS = Symbol.for('brocsmith.zoneless');

/**
 * Marks a date as typed without a zone, and gives it back. Its UTC fields are the day and time as they were typed.
 * Metadata, data and the cache keep the mark.
 */
export const zoneless = (date: Date): Date => Object.defineProperty(date, ZONELESS, { value: true });

/** Whether a date has the mark of {@link zoneless}. */
export const isZoneless = (date: Date): boolean => ZONELESS in date;

/** A copy of a date, with its mark. */
export function copyDate(date: Date): Date {
  const copy = new Date(date.getTime());
  return isZoneless(date) ? zoneless(copy) : copy;
}
