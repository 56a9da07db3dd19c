/** Rules about the files that a step did not get, since they come or are renamed at another time. */
import type { Edit } from '../tree/entry.js';
import { matcher, type Pattern } from '../tree/glob.js';
import { servedAt, typeOf, UNRENDERED } from '../tree/path.js';
import { Tree } from '../tree/tree.js';
import { changeBy, editedBy, isPage, rowsIn, search, sourceOf } from './evidence.js';
import { branchesOf, type DoneStage, type DoneStep, nameOf, type Pair } from './stages.js';
import type { Finding } from './words.js';

/** A pattern that a step worked on or listed. */
interface Sought {
  name: string;
  matches: (path: string) => boolean;
  foundNothing: boolean;
}

/** Whether a pattern can match a file of this type. A glob that spells out its endings cannot match others. */
const allows = (pattern: Pattern, type: string): boolean =>
  [pattern]
    .flat()
    .some(
      (glob) => !glob.startsWith('!') && (/\.[\w{},]+$/.exec(glob)?.[0].toLowerCase().includes(type.slice(1)) ?? true),
    );

/** The patterns of a step that found nothing and can match one of `types`, or found files and can match one of `typesIfFound`. */
function soughtBy(done: DoneStep, slot: number, types: string[], typesIfFound: string[] = []): Sought[] {
  const { step, stage } = done;
  if (types.length === 0 || done.foresees('path')) return [];
  const lists = step.reads.ofTree(slot, 'list').filter((read) => step.isLive(read));
  const all = lists.map(({ subject, value }): [Pattern, boolean] => [
    JSON.parse(subject),
    value === Tree.empty.list('**').hash,
  ]);
  // A stage that has found files for one pattern may have another just in case, as `styles` has for pages.
  const isIdle = choosersIn(stage).every((each) => each.step.results.size === 0);
  if (step.head.pattern && slot === 0 && (isIdle || done.does('changes', 'sets', 'emits')))
    all.push([step.head.pattern, isIdle]);
  return all
    .filter(
      ([pattern, foundNothing]) =>
        pattern !== '**' && (foundNothing ? types : typesIfFound).some((type) => allows(pattern, type)),
    )
    .map(([pattern, foundNothing]) => ({ name: [pattern].flat().join(', '), matches: matcher(pattern), foundNothing }));
}

/** The steps of a stage that work on a pattern of their own. */
const choosersIn = ({ steps }: DoneStage): DoneStep[] =>
  steps.filter(({ step }) => step.head.pattern && step.head.pattern !== '**');

const moves = (edits: readonly Edit[]): boolean => edits.some(({ path }) => path !== undefined);

export const movedBy = (steps: readonly DoneStep[]): (() => Iterable<string>) =>
  editedBy(
    steps.filter((step) => step.does('moves')),
    moves,
  );

/** The earlier step passed over a file that the later stage gives a name for its pattern. */
export function skipped({ early, late, slot, isRepeated }: Pair): Finding[] {
  const types = isRepeated ? [] : late.all('places');
  return soughtBy(early, slot, types, late.does('renames') ? types : []).flatMap(({ name, matches, foundNothing }) =>
    search(movedBy(late.main), (id) => {
      const { before, after } = changeBy(late.main, id) ?? {};
      if (!before || !after || matches(before.path) || !matches(after.path)) return [];
      // A pattern that tells files apart by where they were written is as it should be.
      if (!foundNothing && typeOf(after.path) === typeOf(before.path)) return [];
      const seen = early.world[slot]?.own(id);
      if (!seen || matches(seen.path) || choosersIn(early.stage).some(({ step }) => step.results.get(id))) return [];
      return [{ kind: 'skipped', name, file: sourceOf(before) }];
    }),
  );
}

/** The later stage found no file for its pattern, since the earlier step had renamed them. */
export function renamed({ early, late, isInLine, isRepeated }: Pair): Finding[] {
  if (!isInLine || isRepeated || !early.does('moves') || choosersIn(late).some(({ step }) => step.results.size > 0))
    return [];
  // A node that warns may have said so itself.
  return late.steps
    .filter(({ step }) => step.warnings.size === 0)
    .flatMap((later) =>
      soughtBy(later, 0, early.all('moves')).flatMap(({ name, matches }) =>
        search(movedBy([early]), (id) => {
          const { before, after } = changeBy([early], id) ?? {};
          const isLost = before && after && matches(before.path) && !matches(after.path) && later.input.own(id);
          return isLost ? [{ kind: 'renamed', name, file: sourceOf(before) }] : [];
        }),
      ),
    );
}

/** The types of file that a step sums up in files of another type, as a sitemap does with pages. */
export function summedUp({ early, isInLine }: Pair): string[] {
  const made = isInLine ? early.stage.all('makes') : [];
  return made.length > 0 ? early.all('emits').filter((type) => !made.includes(type)) : [];
}

/** The later stage makes files like those that the earlier step worked on, or looked for in vain. */
export function made(pair: Pair): Finding[] {
  const { early, late, slot, isInLine } = pair;
  if (!late.does('makes') || pair.isRepeated || early.foresees('path')) return [];
  const [{ needs }, { pattern }, own] = [early.recipe, early.step.head, nameOf(early.vertex)];
  const works = isInLine && pattern !== undefined;
  // Any file of the first types is missed. Of the second only a page is, which unlike a finished file has metadata.
  const any = works ? [...summedUp(pair), ...(needs ? early.all(needs === 'final' ? 'changes' : 'rewrites') : [])] : [];
  const pages = works ? early.all('wraps').concat(early.stage.does('rewrites') ? early.all('renames') : []) : [];
  return late.main.flatMap((maker) =>
    maker.all('makes').flatMap((type) => {
      const vain = soughtBy(early, slot, [type]);
      if (!any.includes(type) && !pages.includes(type) && vain.length === 0) return [];
      const { created, parents } = maker.step.patch;
      const branches = branchesOf(early.vertex).map((each) => matcher(each));
      function* files(): Generator<string> {
        yield* rowsIn(created, ({ path }) => typeOf(path) === type);
        for (const id of rowsIn(parents)) if (typeOf(id) === type) yield id;
      }
      return search(files, (id) => {
        const [file, isCopy] = [maker.output.own(id), parents.get(id) !== undefined];
        if (!file || !branches.every((matches) => matches(file.path))) return [];
        const { path, meta } = file;
        // A copy has all that was done to its original.
        const lacks = isCopy
          ? needs !== 'whole' && any.includes(type)
          : any.includes(type) || (isPage(file) && pages.includes(type));
        // A file that says no to anything, as the stub of a redirect does, is finished.
        const declines = meta.keys.some(
          (key) => meta.get(key) === false && (needs || key === own || early.all('reads').includes(key)),
        );
        if (lacks && !declines && matcher(pattern ?? [])(path)) return [{ kind: 'made', file: path }];
        if (isCopy || !isPage(file) || meta.get(own) === false) return [];
        return vain.filter(({ matches }) => matches(path)).map(({ name }) => ({ kind: 'skipped', name, file: path }));
      });
    }),
  );
}

/** A page that has its final URL under an ending such as `.md` needs a later stage that renders it. */
export function unrendered(stage: DoneStage): Finding[] {
  return stage.main
    .filter((step) => step.all('sets').includes(UNRENDERED))
    .flatMap((step) => {
      function* files(): Generator<string> {
        yield* editedBy([step], (edits) => edits.some(({ meta }) => meta?.has(UNRENDERED)))();
        yield* rowsIn(step.step.patch.created, ({ meta }) => meta.has(UNRENDERED));
      }
      const outputs = stage.onward.flatMap(({ main }) => main.at(-1)?.output ?? []);
      return search(files, (id) => {
        const file = step.output.own(id);
        if (!file || servedAt(file.path, file.meta.get(UNRENDERED)) === file.path) return [];
        const name = String(file.meta.get(UNRENDERED));
        const isLeft = outputs.every((tree) => tree.own(id)?.path.endsWith(name));
        return isLeft ? [{ kind: 'unrendered', name, file: sourceOf(file) }] : [];
      });
    });
}
