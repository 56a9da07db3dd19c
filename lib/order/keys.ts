/** Rules about metadata and data. */
import { fingerprint } from '../tree/encoding.js';
import { getField, isPlainObject } from '../tree/fields.js';
import { UNRENDERED } from '../tree/path.js';
import type { Tree } from '../tree/tree.js';
import { editedBy, fileOf, onChange, printsElsewhere, printsInPage, readersOf, search, seenBy } from './evidence.js';
import { foresees, nameOf, type Pair } from './stages.js';
import type { Finding } from './words.js';

/** Who looks for another feature's own note, such as `permalinks:placed`, knows that feature and where it may stand. */
const isExpected = ({ early, late }: Pair, key: string): boolean =>
  foresees(early, key) || key.startsWith(`${nameOf(late.last)}:`);

/** A second call of a feature adds to what the first has set. */
const isAlike = ({ early, late, isRepeated }: Pair): boolean =>
  isRepeated && nameOf(early.vertex) === nameOf(late.last);

/** The earlier step looked for a key that the later stage sets, or printed one that it changes. */
export function keys(pair: Pair): Finding[] {
  const { early, late, slot } = pair;
  if (!late.does('sets') || isAlike(pair)) return [];
  const [read, asked] = [early.all('reads', 'consults'), early.step.reads.ofKind(slot, 'having')];
  return late.all('sets').flatMap((name) => {
    // Whoever asks which files have a key has looked for it in all.
    const askers = asked.filter(({ subject }) => subject === name);
    // Reading a URL reads `UNRENDERED` too, and URLs have a rule of their own.
    if (!(read.includes(name) || askers.length > 0) || name === UNRENDERED || isExpected(pair, name)) return [];
    const find = onChange(late.main, (before, after) => {
      const [old, print, seen] = [before.meta.get(name), before.meta.fingerprintAt(name), early.inputs[slot] as Tree];
      if (!after.meta.has(name) || after.meta.fingerprintAt(name) === print) return [];
      // If a node in between has set or changed it, that one is to blame.
      if (seen.find(before.id)?.meta.fingerprintAt(name) !== print) return [];
      if (old !== undefined && (typeof old !== 'string' || old === '')) return [];
      const asking = old === undefined && seen.own(before.id) ? askers.flatMap((each) => early.step.keysOf(each)) : [];
      return [...readersOf(pair, before.id, (keys) => keys.includes(name)), ...asking].flatMap(
        (result): Finding | [] => {
          const file = fileOf(early, result, before);
          if (old === undefined) return { kind: 'missed', name, file };
          const has = (text: string): boolean => text.includes(old);
          return printsInPage(pair, file, has) || printsElsewhere(early, result, has)
            ? { kind: 'value', name, file }
            : [];
        },
      );
    });
    const setters = late.main.filter((step) => step.all('sets').includes(name));
    const files = editedBy(setters, 'sets', (edits) => edits.some(({ meta }) => meta?.has(name)));
    return search(files, find, seenBy(pair));
  });
}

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

/** The earlier step looked for a place in tree-wide data that the later stage fills. */
export function data(pair: Pair): Finding[] {
  const { early, late, slot } = pair;
  const setters = isAlike(pair) ? [] : late.main.filter(({ step }) => step.head.dataKeys);
  return setters.flatMap(({ step, input, output }) =>
    early.step.reads.ofKind(slot, 'data').flatMap((read) => {
      const path: string[] = read.value === fingerprint(undefined) ? JSON.parse(read.subject) : [];
      if (!step.head.dataKeys?.includes(path[0] as string)) return [];
      const filled = wantedAt(pair, path).find((wanted) => !has(input.data, wanted) && has(output.data, wanted));
      return (filled ? early.step.keysOf(read) : []).map((result): Finding => {
        const file = early.step.head.kind === 'each' ? early.input.own(result) : undefined;
        return { kind: 'missed', name: filled?.join('.'), file };
      });
    }),
  );
}
