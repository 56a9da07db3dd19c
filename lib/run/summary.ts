/**
 * A summary says in a few words what a step does to any file at all, such as "sets title" or "wraps .html". It counts the
 * results for which each fact is true, so it follows them as they come and go. The order check compares summaries.
 */
import type { Edit, Entry } from '../tree/entry.js';
import { typeOf, UNRENDERED } from '../tree/path.js';
import { type Aspects, readsText } from './aspects.js';
import type { Outcome } from './recorder.js';

/** A key of metadata follows these. A step `reads` it of the file that it works on, and `consults` it of others. */
type KeyVerb = 'reads' | 'consults' | 'sets';
/** The type of a file as the step got it, such as `.md`, follows these. A file is renamed if a move changes its type. */
type TypeVerb = 'changes' | 'removes' | 'wraps' | 'rewrites' | 'emits' | 'moves' | 'renames';
/** The type of a moved file follows `places`, and that of a new one `makes`. A step `notes` a URL in metadata or data. */
export type Verb = KeyVerb | TypeVerb | 'places' | 'makes' | 'notes';

/** For each fact, which is a verb, a space and what follows: for how many results it is true. */
export type Summary = Readonly<Record<string, number>>;

/** One or more summaries, to ask questions of. */
export interface Facts {
  /** The keys or types that follow any of these verbs. */
  all(...verbs: Verb[]): string[];
  does(...verbs: Verb[]): boolean;
}

export function factsIn(summaries: readonly Summary[]): Facts {
  const byVerb: Record<string, string[]> = {};
  for (const fact of new Set(summaries.flatMap(Object.keys))) {
    const verb = fact.slice(0, fact.indexOf(' '));
    if (!byVerb[verb]?.push(fact.slice(verb.length + 1))) byVerb[verb] = [fact.slice(verb.length + 1)];
  }
  return {
    all: (...verbs) => verbs.flatMap((verb) => byVerb[verb] ?? []),
    does: (...verbs) => verbs.some((verb) => verb in byVerb),
  };
}

/** Among the keys that are read, these stand for the text, the path, and the source with the `file` of a page. */
export const [TEXT, PATH, FILE] = ['(text)', '(path)', '(file)'];

export function keysIn(aspects: Aspects): string[] {
  const { keys, facets } = aspects;
  const others = [readsText(aspects) && TEXT, facets.includes('path') && PATH, facets.includes('origin') && FILE];
  return [...keys, ...others.filter((key) => key !== false)];
}

/** The facts about a result, each after a zero byte. Only a result of `each` has a `file`. */
export function factsOf(file: Entry | undefined, { edits, created = [], emits = [] }: Outcome): string {
  let facts = file && edits ? factsOfEdits(file, edits) : '';
  if (file && emits.length > 0) facts += `\0emits ${typeOf(file.path)}`;
  if (created.length === 0) return facts;
  const made = created.map(
    ({ path, meta }) => `\0makes ${typeOf(path)}${meta.has(UNRENDERED) ? `\0sets ${UNRENDERED}` : ''}`,
  );
  return facts + [...new Set(made)].join('');
}

export function factsOfEdits({ path: from }: Entry, edits: readonly Edit[]): string {
  const type = typeOf(from);
  let facts = edits.length === 0 ? `\0removes ${type}` : '';
  for (const { path, content, later, meta, wraps } of edits) {
    if (content || later || path !== undefined) facts += `\0changes ${type}`;
    if (content) facts += `\0${wraps ? 'wraps' : 'rewrites'} ${type}`;
    if (meta) facts += `\0sets ${meta.keys.join('\0sets ')}${meta.holdsRooted ? '\0notes ' : ''}`;
    if (path === undefined) continue;
    const now = typeOf(path);
    facts += `\0moves ${type}\0places ${now}${now === type ? '' : `\0renames ${type}`}`;
    if (edits.length > 1) facts += `\0makes ${now}`;
  }
  return facts;
}

/** Brings a summary up to date. Most results have the same facts, so they are counted in groups. */
export class SummaryUpdate {
  readonly #groups = new Map<string | Aspects, { facts: string | Aspects; count: number }>();
  readonly #consulted = new Set<Aspects>();

  constructor(private before: Summary) {}

  /** Counts a result in or out, by what it did or by what it read of its own file. Gives the group's one copy of `facts`. */
  count<Facts extends string | Aspects>(facts: Facts, by: 1 | -1): Facts {
    const group = this.#groups.get(facts) ?? { facts, count: 0 };
    if (group.count === 0) this.#groups.set(facts, group);
    group.count += by;
    return group.facts as Facts;
  }

  /** Results share these reads, so they are never counted out. That can only make the order check look closer. */
  consult(aspects: Aspects): void {
    this.#consulted.add(aspects);
  }

  /** For code, which has one result. */
  clear(): void {
    this.before = {};
  }

  finish(): Summary {
    const counts = { ...this.before };
    for (const { facts, count } of this.#groups.values()) {
      const all = typeof facts === 'string' ? facts.split('\0').slice(1) : keysIn(facts).map((key) => `reads ${key}`);
      for (const fact of all) counts[fact] = (counts[fact] ?? 0) + count;
    }
    for (const key of [...this.#consulted].flatMap(keysIn)) counts[`consults ${key}`] = 1;
    return Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0));
  }
}
