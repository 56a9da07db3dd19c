import { resolve } from 'node:path';
import type { Offer } from '../cache/cache.js';
import { Scanner } from '../disk/scanner.js';
import type { SourceRecipe } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import { hash } from '../tree/hash.js';
import { relativeTo } from '../tree/path.js';
import { Outcome } from './outcome.js';
import type { Evaluation, Round, Site, Station } from './station.js';

/** A folder on disk. */
export class SourceStation implements Station {
  readonly scanner: Scanner;
  readonly #key: string;
  #outcome: Outcome | undefined;
  #restored = false;

  constructor(
    readonly vertex: Vertex,
    recipe: SourceRecipe,
    private readonly site: Site,
  ) {
    const root = resolve(site.cwd, recipe.path);
    this.scanner = new Scanner(root, recipe, site.cwd, site.excluded);
    this.#key = hash(JSON.stringify(['source', relativeTo(site.cwd, root), recipe.ignore]));
  }

  evaluate(_inputs: readonly Outcome[], { changed }: Round): Evaluation {
    const { scanner } = this;
    const previous = this.#outcome;
    const saved = this.#restored ? undefined : this.site.cache?.find<string>(this.#key);
    if (saved) scanner.restore(JSON.parse(saved.body().json));
    else if (!this.#restored) scanner.dirty = true;
    this.#restored = true;
    const tree = scanner.scan(previous?.tree, changed);
    const outcome = previous && tree === previous.tree ? previous : Outcome.of(tree);
    this.#outcome = outcome;
    const ran = saved ? saved.head !== outcome.hash : outcome !== previous;
    const processed = ran ? Math.min(scanner.changed, tree.entries.length) : 0;
    return { outcome, warnings: [], ran, processed, reused: tree.entries.length - processed };
  }

  offer(): Offer {
    const outcome = this.#outcome;
    return {
      key: this.#key,
      dirty: this.scanner.dirty || (outcome && outcome.hash !== this.site.cache?.find(this.#key)?.head) === true,
      make: () => outcome && { head: outcome.hash, body: { json: JSON.stringify(this.scanner.rows()), contents: [] } },
    };
  }
}
