/** What Nunjucks does with lists, where its own way would not do for a build. */
import { library } from './library.js';

/** Markup joined with markup is markup. Only the separator is escaped. */
export function join(list: unknown[], separator: unknown): unknown {
  const { SafeString, suppressValue } = library().runtime;
  if (!list.some((item) => item instanceof SafeString)) return list.join(separator as string);
  return new SafeString(list.map((item) => suppressValue(item, true)).join(String(suppressValue(separator, true))));
}

/** `list.name` in a template. Pages share their lists, so `sort()` and `reverse()` work on a copy. */
export function listMember(list: unknown[], name: unknown): unknown {
  if (name === 'join') return (separator = ',') => join(list, separator);
  const copies = (name === 'sort' || name === 'reverse') && Object.isFrozen(list);
  return library().runtime.memberLookup(copies ? [...list] : list, name);
}
