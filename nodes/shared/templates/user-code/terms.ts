/** The values that pass between a template and a user's function, in a form that the cache can hold. */
import { types } from 'node:util';
import { type Data, plainCopy } from 'brocsmith';
import { Html } from '../engine.js';
import { library as handlebars } from '../engines/handlebars/library.js';
import { library as nunjucks } from '../engines/nunjucks/library.js';
import { isLive } from '../variables.js';

/** A primitive stands for itself. `tree` holds something read-only. */
export type Term =
  | string
  | number
  | boolean
  | bigint
  | null
  | undefined
  | readonly ['tree', object]
  | readonly ['date', Date]
  | readonly ['markup', keyof typeof MARKUP, Term]
  | readonly ['list', Term[]]
  | readonly ['record', string[], Term[]]
  | Reference;

/** An attachment, or a stand-in and whether it is a function. */
export type Reference = readonly ['attached', number] | readonly ['live', number, boolean];

/** What a value gives that has no term. */
export const NO_TERM: unique symbol = Symbol('no term');

const MARKUP = {
  nunjucks: (text: string): unknown => new (nunjucks().runtime.SafeString)(text),
  handlebars: (text: string): unknown => new (handlebars().SafeString)(text),
  mustache: (text: string): unknown => new Html(text),
};

export function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** A helper may have loaded an engine's library for itself, so safe strings are told by their form. */
function markupOf(value: Data): [keyof typeof MARKUP, string] | undefined {
  if (value instanceof Html) return ['mustache', value.text];
  if (value instanceof String && typeof (value as Data).val === 'string') return ['nunjucks', String(value)];
  const isSafe = typeof value.toHTML === 'function' && Object.keys(value).join() === 'string';
  return isSafe ? ['handlebars', value.toHTML()] : undefined;
}

/** How one side of a call names what it does not spell out. */
export interface Names {
  /** The term of an object that the other side knows. */
  known(value: object): Term;
  /** The term for a long text or something read-only. */
  whole(value: string | object): Term;
}

export const SPELLED_OUT: Names = {
  known: () => undefined,
  whole: (value) => (typeof value === 'string' ? value : ['tree', value]),
};

const LONG = 400;

/** The term for `value` as it is now. */
export function termOf(value: unknown, names: Names, open: object[] = []): Term | typeof NO_TERM {
  if (typeof value === 'symbol') return NO_TERM;
  if (typeof value === 'string' && value.length > LONG) return names.whole(value);
  if (typeof value !== 'function' && (typeof value !== 'object' || value === null)) return value as Term;
  const known = names.known(value);
  if (known) return known;
  if (typeof value === 'function' || isLive(value) || open.includes(value)) return NO_TERM;
  if (value instanceof Date) return ['date', plainCopy(value)];
  if (types.isProxy(value) || Object.isFrozen(value)) return names.whole(value);
  const isList = Array.isArray(value);
  if (!isList && !isPlain(value)) {
    const markup = markupOf(value);
    return markup ? ['markup', markup[0], termOf(markup[1], names) as Term] : NO_TERM;
  }
  const keys = Object.keys(value);
  if (isList && keys.length !== value.length) return NO_TERM;
  const terms: Term[] = [];
  open.push(value);
  for (const key of keys) {
    const term = termOf((value as Data)[key], names, open);
    if (term === NO_TERM) return NO_TERM;
    terms.push(term);
  }
  open.pop();
  return isList ? ['list', terms] : ['record', keys, terms];
}

/** A value like the one that `term` was made of. `named` gives an attachment or a stand-in. */
export function valueFrom(term: Term, named: (term: Reference) => unknown): unknown {
  if (typeof term !== 'object' || term === null) return term;
  switch (term[0]) {
    case 'tree':
      return term[1];
    case 'date':
      return plainCopy(term[1]);
    case 'markup':
      return MARKUP[term[1]](valueFrom(term[2], named) as string);
    case 'list':
      return term[1].map((item) => valueFrom(item, named));
    case 'record':
      return Object.fromEntries(term[1].map((key, index) => [key, valueFrom(term[2][index], named)]));
    default:
      return named(term);
  }
}
