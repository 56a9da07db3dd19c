/** Rules about metadata and data. */
import { encode, fingerprint } from '../tree/encoding.js';
import { getField, isPlainObject } from '../tree/fields.js';
import { nameOf, type Pair } from './places.js';
import { printOf, readersOf } from './readings.js';
import { at, changeBy, type Finding, foresees, type Rule, sourceOf } from './rule.js';
import { type Traits, UNRENDERED } from './traits.js';

/** Who looks for another feature's own note, such as `permalinks:placed`, knows that feature and where it may stand. */
const isExpected = ({ early, late }: Pair, key: string): boolean =>
  foresees(early, key) || key.startsWith(`${nameOf(late.node.vertex)}:`);

/** The results of the earlier step that asked which files have `key`, and so looked for it in all. */
const askedFor = ({ early: { step }, slot }: Pair, key: string): string[] =>
  step.reads.ofTree(slot, 'having').flatMap((read) => (read.subject === key ? step.keysOf(read) : []));

function sharedKeys(pair: Pair, traits: Traits): string[] {
  const { early, late } = pair;
  const isRead = (key: string): boolean =>
    traits.of(early, 'readsOwn').has(key) || traits.of(early, 'readsOthers').has(key) || askedFor(pair, key).length > 0;
  // Reading a URL reads that key too, and URLs have a rule of their own.
  return [...traits.of(late, 'sets').keys()].filter(
    (key) => key !== UNRENDERED && isRead(key) && !isExpected(pair, key),
  );
}

const shared = new WeakMap<Pair, string[]>();

/** The earlier step looked for a key that the later one sets, or printed one that it changes. */
export const keys: Rule = {
  about: 'edited',
  suspects(pair, traits) {
    const names = pair.late.step.patch.edited.size > 0 && !pair.isAlike ? sharedKeys(pair, traits) : [];
    if (names.length === 0) return false;
    shared.set(pair, names);
    // Whoever asks for a key concerns every file, and touches none.
    const askers = names.flatMap((name) => askedFor(pair, name).map((result) => [name, result]));
    return askers.length === 0 || fingerprint(askers);
  },
  find(pair, id) {
    const { early, late, slot } = pair;
    const names = shared.get(pair) ?? [];
    const change = changeBy(late, id, ({ meta }) => meta && names.some((name) => meta.has(name)));
    if (!change) return [];
    const { before, edit } = change;
    return names.flatMap((name): Finding[] => {
      const value = edit.meta?.get(name);
      const seen = value === undefined ? undefined : early.world[slot]?.find(id);
      if (!seen) return [];
      const old = before.meta.get(name);
      // If a node in between has set or changed it, that one is to blame.
      if (seen.meta.fingerprintAt(name) !== before.meta.fingerprintAt(name) || encode(old) === encode(value)) return [];
      const readers = readersOf(pair, id, (read) => read.keys.includes(name));
      const askers = old === undefined && early.world[slot]?.own(id) ? askedFor(pair, name) : [];
      return [...new Set([...readers, ...askers])].flatMap((result): Finding[] => {
        if (old === undefined) return [{ kind: 'missed', name, ...at(pair, result, before) }];
        const isPrinted = typeof old === 'string' && old !== '' && printOf(early, result, id, old);
        return isPrinted ? [{ kind: 'value', name, ...at(pair, result, before) }] : [];
      });
    });
  },
};

/** Whether data has something at `path`, in which `*` stands for any key. */
function has(data: unknown, [key, ...rest]: readonly string[]): boolean {
  if (key === undefined) return data !== undefined;
  const below = key === '*' && isPlainObject(data) ? Object.values(data) : [getField(data, key)];
  return below.some((value) => has(value, rest));
}

/** A read that finds nothing stops short, so only `foresees` can tell which of the places below it mattered. */
function wantedAt(pair: Pair, path: readonly string[]): (readonly string[])[] {
  if (!isExpected(pair, path.join('.'))) return [path];
  return pair.early.recipe.foresees
    .flatMap((each) => (each.startsWith('!') ? [each.slice(1).split('.')] : []))
    .filter((wanted) => path.every((key, at) => wanted[at] === key || wanted[at] === '*'));
}

/** The earlier step looked for a place in tree-wide data that the later one fills. */
export function missedData(pair: Pair): Finding[] {
  const { early, late, slot, isAlike } = pair;
  const { dataKeys } = late.step.head;
  if (!dataKeys || isAlike) return [];
  const nothing = fingerprint(undefined);
  return early.step.reads.ofTree(slot, 'data').flatMap((read) => {
    const path: string[] = read.value === nothing ? JSON.parse(read.subject) : [];
    if (!dataKeys.includes(path[0] as string)) return [];
    const filled = wantedAt(pair, path).find((wanted) => !has(late.input.data, wanted) && has(late.made.data, wanted));
    return (filled ? early.step.keysOf(read) : []).map((result): Finding => {
      const entry = early.step.head.kind === 'each' ? early.input.own(result) : undefined;
      return { kind: 'missed', name: filled?.join('.'), file: entry && sourceOf(entry) };
    });
  });
}
