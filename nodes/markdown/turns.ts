/** An extension of marked may keep the state of a page in itself, so while it waits no other page may reach it. */

/** When the last page that is waiting for some code will be done. */
const busy = new WeakMap<object, Promise<unknown>>();

/** Options are copied on their way to a node, so one extension in two nodes is known by its functions. */
export function functionsIn(value: unknown, depth = 6): object[] {
  if (typeof value === 'function') return [value];
  if (typeof value !== 'object' || value === null || depth === 0) return [];
  return Object.values(value).flatMap((item) => functionsIn(item, depth - 1));
}

/** Does `work` once all earlier work with any of `code` has ended. */
export function inTurn<Result>(code: readonly object[], work: () => Promise<Result>): Promise<Result> {
  const result = Promise.all(code.map((each) => busy.get(each))).then(work);
  const ended = result.then(
    () => undefined,
    () => undefined,
  );
  for (const each of code) busy.set(each, ended);
  return result;
}
