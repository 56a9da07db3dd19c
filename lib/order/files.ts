/** Rules about the files that a step did not get, since they come or are renamed at another time. */
import { matcher, type Pattern } from '../tree/glob.js';
import { servedAt, typeOf, UNRENDERED } from '../tree/path.js';
import { Tree } from '../tree/tree.js';
import { editedBy, isPage, isRenamed, movedBy, onChange, rowsIn, search } from './evidence.js';
import { type DoneStage, type DoneStep, foresees, lineOf, nameOf, onwardFrom, type Pair } from './stages.js';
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

/** The patterns of a step that found nothing and can match one of `types`, or found files and can match one of `ifFound`. */
function soughtBy(done: DoneStep, stage: DoneStage, slot: number, types: string[], ifFound: string[] = []): Sought[] {
  const { step } = done;
  if (types.length === 0 || foresees(done, 'path')) return [];
  const lists = step.reads.ofKind(slot, 'list').filter((read) => step.isLive(read));
  const all = lists.map(({ subject, value }): [Pattern, boolean] => [
    JSON.parse(subject),
    value === Tree.empty.list('**').hash,
  ]);
  // A stage that works on other files may have a further pattern just in case, as `styles` has one for pages.
  const { pattern: own } = step.head;
  const isOther = ({ step: { head, results } }: DoneStep): boolean =>
    results.size > 0 && `${head.pattern}` !== `${own}`;
  const isSpare = !done.does('changes', 'sets', 'emits') && choosersIn(stage).some(isOther);
  if (own && slot === 0 && !isSpare) all.push([own, isIdle(stage)]);
  return all
    .filter(
      ([pattern, foundNothing]) =>
        pattern !== '**' && (foundNothing ? types : ifFound).some((type) => allows(pattern, type)),
    )
    .map(([pattern, foundNothing]) => ({ name: [pattern].flat().join(', '), matches: matcher(pattern), foundNothing }));
}

/** The steps of a stage that work on a pattern of their own. */
const choosersIn = ({ steps }: DoneStage): DoneStep[] =>
  steps.filter(({ step }) => step.head.pattern && step.head.pattern !== '**');

const isIdle = (stage: DoneStage): boolean => choosersIn(stage).every(({ step }) => step.results.size === 0);

/** The earlier step passed over a file that the later stage gives a name for its pattern. */
export function skipped({ early, stage, late, slot, isRepeated }: Pair): Finding[] {
  const types = isRepeated ? [] : late.all('places');
  return soughtBy(early, stage, slot, types, late.does('renames') ? types : []).flatMap(
    ({ name, matches, foundNothing }) => {
      const find = onChange(late.main, (file, after) => {
        // A pattern that tells files apart by where they were written is as it should be.
        if (matches(file.path) || !matches(after.path) || (!foundNothing && !isRenamed(file, after))) return [];
        const seen = early.inputs[slot]?.own(file.id);
        const wasChosen = choosersIn(stage).some(({ step }) => step.results.get(file.id));
        return !seen || matches(seen.path) || wasChosen ? [] : [{ kind: 'skipped', name, file }];
      });
      return search(movedBy(late.main), find);
    },
  );
}

/** The later stage found no file for its pattern, since the earlier step had renamed them. */
export function renamed({ early, late, isInLine, isRepeated }: Pair): Finding[] {
  if (!isInLine || isRepeated || !early.does('moves') || !isIdle(late)) return [];
  // A node that warns may have said so itself.
  const quiet = late.steps.filter(({ step }) => step.warnings.size === 0);
  return quiet.flatMap((later) =>
    soughtBy(later, late, 0, early.all('moves')).flatMap(({ name, matches }) => {
      const find = onChange([early], (file, { path }) =>
        matches(file.path) && !matches(path) && later.input.own(file.id) ? [{ kind: 'renamed', name, file }] : [],
      );
      return search(movedBy([early]), find);
    }),
  );
}

/** The patterns of the branches that a step is in. */
function branchesOf({ vertex }: DoneStep): Pattern[] {
  const line = [...lineOf(vertex)];
  const closed = line.flatMap(({ node, inputs }) => (node.recipe.kind === 'rejoin' ? inputs[0] : []));
  const open = line.filter((each) => !closed.includes(each)).map(({ node }) => node.recipe);
  return open.flatMap((recipe) => (recipe.kind === 'split' ? [recipe.pattern] : []));
}

/** The types of file that a step sums up in files of another type, as a sitemap does with pages. */
export function summedUp({ early, stage, isInLine }: Pair): string[] {
  const made = isInLine ? stage.all('makes') : [];
  return made.length > 0 ? early.all('emits').filter((type) => !made.includes(type)) : [];
}

/** The later stage makes files like those that the earlier step worked on, or looked for in vain. */
export function made(pair: Pair): Finding[] {
  const { early, stage, late, slot, isInLine } = pair;
  if (!late.does('makes') || pair.isRepeated || foresees(early, 'path')) return [];
  const [{ needs }, { pattern }, own] = [stage, early.step.head, nameOf(early.vertex)];
  const works = isInLine && pattern !== undefined;
  // Any file of the first types is missed. Of the second only a page is, which unlike a finished file has metadata.
  const any = works ? [...summedUp(pair), ...(needs ? early.all(needs === 'final' ? 'changes' : 'rewrites') : [])] : [];
  const pages = works ? early.all('wraps').concat(stage.does('rewrites') ? early.all('renames') : []) : [];
  return late.main.flatMap((maker) =>
    maker.all('makes').flatMap((type) => {
      const vain = soughtBy(early, stage, slot, [type]);
      if (!any.includes(type) && !pages.includes(type) && vain.length === 0) return [];
      const { created, parents } = maker.step.patch;
      const branches = branchesOf(early).map((each) => matcher(each));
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
        if (lacks && !declines && matcher(pattern ?? [])(path)) return [{ kind: 'made', file }];
        if (isCopy || !isPage(file) || meta.get(own) === false) return [];
        return vain.filter(({ matches }) => matches(path)).map(({ name }) => ({ kind: 'skipped', name, file }));
      });
    }),
  );
}

/** A page that has its final URL under an ending such as `.md` needs a later stage that renders it. */
export function unrendered(stage: DoneStage, site: readonly DoneStage[]): Finding[] {
  return stage.main
    .filter((step) => step.all('sets').includes(UNRENDERED))
    .flatMap((step) => {
      function* files(): Generator<string> {
        yield* editedBy([step], 'sets', (edits) => edits.some(({ meta }) => meta?.has(UNRENDERED)))();
        yield* rowsIn(step.step.patch.created, ({ meta }) => meta.has(UNRENDERED));
      }
      const outputs = onwardFrom(stage, site).flatMap(({ main }) => main.at(-1)?.output ?? []);
      return search(files, (id) => {
        const file = step.output.own(id);
        if (!file || servedAt(file.path, file.meta.get(UNRENDERED)) === file.path) return [];
        const name = String(file.meta.get(UNRENDERED));
        const isLeft = outputs.every((tree) => tree.own(id)?.path.endsWith(name));
        return isLeft ? [{ kind: 'unrendered', name, file }] : [];
      });
    });
}
