import { resolve } from 'node:path';
import type { Offer } from '../cache/cache.js';
import { Scanner } from '../disk/scanner.js';
import type { SourceRecipe } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import { Content } from '../tree/content.js';
import { hash } from '../tree/hash.js';
import { relativeTo } from '../tree/path.js';
import { Tree } from '../tree/tree.js';
import { type Deferred, FEW_FILES, Outcome } from './outcome.js';
import type { Evaluation, Facilities, Round, Station } from './station.js';

/** A folder on disk. */
export class SourceStation implements Station {
  readonly scanner: Scanner;
  readonly #key: string;
  #outcome: Outcome | undefined;
  #started = false;
  /** Whether the scanner knows just what the outcome holds, as it does not after a scan that failed. */
  #inStep = false;

  constructor(
    readonly vertex: Vertex,
    recipe: SourceRecipe,
    private readonly facilities: Facilities,
  ) {
    const root = resolve(facilities.cwd, recipe.path);
    this.scanner = new Scanner(root, recipe, facilities.cwd, facilities.excluded);
    this.#key = hash(JSON.stringify(['source', relativeTo(facilities.cwd, root), recipe.ignore]));
  }

  evaluate(_inputs: readonly Outcome[], { changed }: Round): Evaluation {
    const { scanner } = this;
    const previous = this.#outcome;
    const saved = this.#started ? undefined : this.facilities.cache?.find<string>(this.#key);
    if (saved) scanner.restore(JSON.parse(saved.bodies[0]?.json.text ?? ''));
    // A deferred tree is made from what the scanner knows, so it is due before that changes.
    const before = previous?.tree;
    [this.#started, this.#inStep] = [true, false];
    const { edited, moved } = scanner.look(changed);
    let outcome: Outcome;
    if (saved && !moved && edited.length <= FEW_FILES) outcome = Outcome.later(this.#deferred(), saved.head, edited);
    else if (previous && before && !moved)
      outcome = previous.next(before.replacing(edited.flatMap((id) => scanner.find(id) ?? [])));
    else outcome = previous?.next(scanner.tree(before)) ?? Outcome.of(scanner.tree());
    [this.#outcome, this.#inStep] = [outcome, true];
    const ran = saved ? saved.head !== outcome.hash : outcome !== previous;
    const processed = ran ? Math.min(edited.length, scanner.size) : 0;
    return { outcome, warnings: [], ran, processed, reused: scanner.size - processed };
  }

  #deferred(): Deferred {
    const { scanner } = this;
    return { load: () => scanner.tree(), data: () => Tree.empty.data, peek: (id) => scanner.find(id) ?? null };
  }

  offer(): Offer {
    const outcome = this.#inStep ? this.#outcome : undefined;
    const pack = ({ hash: head }: Outcome): ReturnType<Offer['make']> => {
      const json = Content.fromText(JSON.stringify(this.scanner.knowledge()));
      return { head, bodies: [{ json, count: 0, content: () => json }] };
    };
    return {
      key: this.#key,
      dirty:
        outcome !== undefined && (this.scanner.dirty || outcome.hash !== this.facilities.cache?.find(this.#key)?.head),
      make: () => outcome && pack(outcome),
    };
  }
}
