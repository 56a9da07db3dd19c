/** What a step does to any file at all. This rules out most pairs of steps without a look at their files. */
import { posix } from 'node:path';
import { type Aspects, readsText } from '../run/aspects.js';
import type { Result, Step } from '../run/step.js';
import type { Edit, Entry } from '../tree/entry.js';
import type { Table } from '../tree/table.js';
import type { Place } from './places.js';

type Add = (value: string) => void;

interface Trait {
  /** Goes through all files that may have it, and calls `next` before each. */
  all(place: Place, add: Add, next: (id: string) => void): void;
  of(place: Place, id: string, add: Add): void;
}

export const typeOf = (path: string): string => posix.extname(path).toLowerCase();

export const changesText = ({ content }: Edit): boolean => content !== undefined;

/** How a text that starts with a slash shows in encoded metadata or data. */
export const ROOTED = '"/';

/** The key that holds the ending of a page which has its final URL already, but is still to be rendered. */
export const UNRENDERED = 'page:unrendered';

/** Stands among the keys that a step reads if it reads text. */
export const TEXT = '\0text';

const typeIn = ({ input }: Place, id: string): string => typeOf(input.own(id)?.path ?? '');

/** A trait that each row of one of a step's tables shows. */
function ofRows<Row>(
  tableOf: (step: Step) => Table<Row> | undefined,
  of: (row: Row, add: Add, place: Place, id: string) => void,
): Trait {
  return {
    all: (place, add, next) =>
      tableOf(place.step)?.forEach((row, id) => {
        next(id);
        of(row, add, place, id);
      }),
    of(place, id, add) {
      const row = tableOf(place.step)?.get(id);
      if (row) of(row, add, place, id);
    },
  };
}

const ofEdits = (of: (edits: readonly Edit[], add: Add, place: Place, id: string) => void): Trait =>
  ofRows(
    ({ patch }) => patch.edited,
    ({ edits }, add, place, id) => of(edits, add, place, id),
  );

const createdBy = ({ patch }: Step): Table<Entry> => patch.created;
const filesOf = ({ head, results }: Step): Table<Result> | undefined => (head.kind === 'each' ? results : undefined);

function addKeys(aspects: Aspects | undefined, add: Add): void {
  for (const key of aspects?.keys ?? []) add(key);
  if (aspects && readsText(aspects)) add(TEXT);
}

const TRAITS = {
  does: ofEdits((edits, add) => {
    if (edits.length === 0) add('removes');
    for (const edit of edits) {
      if (edit.path !== undefined) add('moves');
      if (edit.meta) add('sets');
      if (changesText(edit)) add(edit.wraps ? 'wraps' : edit.path === undefined ? 'rewrites' : 'renders');
    }
  }),
  /** The keys of metadata that it sets. */
  sets: ofEdits((edits, add) => {
    for (const { meta } of edits) for (const key of meta?.keys ?? []) add(key);
  }),
  /** Whether it puts what may be a URL into metadata. */
  notes: ofEdits((edits, add) => {
    if (edits.some(({ meta }) => meta?.encoded.includes(ROOTED))) add('urls');
  }),
  /** The types of the files that it changes in any way. */
  changes: ofEdits((_, add, place, id) => add(typeIn(place, id))),
  /** The types of the files whose text it changes where they are. */
  rewrites: ofEdits((edits, add, place, id) => {
    if (edits.some((edit) => edit.path === undefined && changesText(edit))) add(typeIn(place, id));
  }),
  /** The types of the files that it wraps, or renders to another type. */
  renders: ofEdits((edits, add, place, id) => {
    const [edit] = edits.length === 1 ? edits : [];
    const type = edit && changesText(edit) && (edit.wraps || edit.path) ? typeIn(place, id) : undefined;
    if (type !== undefined && (edit?.wraps || typeOf(edit?.path ?? '') !== type)) add(type);
  }),
  /** The types of the files that emit something. */
  emits: ofRows(filesOf, ({ emits }, add, place, id) => {
    if (emits.length > 0) add(typeIn(place, id));
  }),
  /** The types of its new files. */
  makes: ofRows(createdBy, ({ path }, add) => add(typeOf(path))),
  /** Whether one of its new files is still to be rendered. */
  leaves: ofRows(createdBy, ({ meta }, add) => {
    if (meta.get(UNRENDERED)) add(UNRENDERED);
  }),
  /** The keys that it reads of the file that it works on. */
  readsOwn: ofRows(filesOf, ({ own }, add) => addKeys(own?.aspects, add)),
  /** The keys that it reads of other files, and some that it has read in earlier builds. */
  readsOthers: {
    all({ step }, add, next) {
      const seen = new Set<Aspects | undefined>([undefined]);
      for (const { aspects, subject } of step.reads.all()) {
        if (seen.size === seen.add(aspects).size) continue;
        next(subject);
        addKeys(aspects, add);
      }
    },
    of({ step, world }, id, add) {
      for (let slot = 0; slot < world.length; slot++)
        for (const { aspects } of step.reads.ofFile(slot, id)) addKeys(aspects, add);
    },
  },
} satisfies Record<string, Trait>;

export type TraitName = keyof typeof TRAITS;

/** Each value of a trait, with one file that has it. While that file does, no other needs a look. */
type Witnesses = Map<string, string>;

export type TraitsJson = Record<string, [value: string, witness: string][]>;

function find(trait: Trait, place: Place, before: Witnesses | undefined): Witnesses {
  const { touched } = place.node;
  // One file may be the witness of all its keys, so its values are found only once.
  const valuesOf = new Map<string, Set<string>>();
  const holds = ([value, id]: [string, string]): boolean => {
    if (!touched?.has(id)) return true;
    const values = valuesOf.get(id) ?? new Set<string>();
    if (!valuesOf.has(id)) trait.of(place, id, (each) => void values.add(each));
    valuesOf.set(id, values);
    return values.has(value);
  };
  const isKnown = before && touched && [...before].every(holds);
  const witnesses: Witnesses = isKnown ? before : new Map();
  let current: string;
  const add: Add = (value) => void (witnesses.has(value) || witnesses.set(value, current));
  const next = (id: string): void => {
    current = id;
  };
  if (!isKnown) trait.all(place, add, next);
  else for (current of touched) trait.of(place, current, add);
  return witnesses;
}

/** The traits of all steps in one build. Each is found when it is asked for, from the last build's and the touched files. */
export class Traits {
  readonly #json: TraitsJson = {};
  readonly #known = new Map<Place, Partial<Record<TraitName, Witnesses>>>();

  constructor(private readonly before: TraitsJson) {}

  of(place: Place, name: TraitName): ReadonlyMap<string, unknown> {
    const known = this.#known.get(place) ?? {};
    if (known[name]) return known[name];
    const key = `${place.key} ${name}`;
    const witnesses = find(TRAITS[name], place, this.before[key] && new Map(this.before[key]));
    this.#known.set(place, { ...known, [name]: witnesses });
    this.#json[key] = [...witnesses];
    return witnesses;
  }

  /** Whether the data that a step sets may hold a URL. Data may list all pages, so it is searched only when it is new. */
  hasUrlsInData({ key, step }: Place): boolean {
    const { encoded } = step.patch.data ?? {};
    if (!encoded) return false;
    const name = `${key} data ${encoded.key}`;
    this.#json[name] ??= this.before[name] ?? (encoded.bytes.includes(ROOTED) ? [['urls', '']] : []);
    return this.#json[name].length > 0;
  }

  toJSON(): TraitsJson {
    return this.#json;
  }
}
