import { resolve } from 'node:path';
import type { CacheRecord } from '../cache/cache.js';
import { Scanner } from '../disk/scanner.js';
import type { SourceRecipe } from '../graph/node.js';
import type { Vertex } from '../graph/plan.js';
import { hash } from '../tree/hash.js';
import { relativeTo } from '../tree/path.js';
import { Revision, type RevisionJson } from '../tree/revision.js';
import type { NodeState, Round, Shared, Update } from './node-state.js';

/** A folder on disk. */
export class SourceState implements NodeState {
  readonly scanner: Scanner;
  readonly key: string;
  revision: Revision | undefined;
  #record: CacheRecord<RevisionJson> | undefined;

  constructor(
    readonly vertex: Vertex,
    readonly recipe: SourceRecipe,
    private readonly shared: Shared,
  ) {
    const root = resolve(shared.cwd, recipe.path);
    this.scanner = new Scanner(root, recipe, shared.cwd, shared.ownFolders);
    this.key = hash(JSON.stringify(['source', relativeTo(shared.cwd, root), recipe.ignore]));
  }

  get record(): CacheRecord<RevisionJson> | undefined {
    const record = this.#record ?? this.shared.recall<RevisionJson>(this);
    return record?.key === this.key ? record : undefined;
  }

  update(_inputs: readonly Revision[], { changed }: Round): Update {
    const { scanner, record } = this;
    if (!this.revision && record?.body) scanner.restore(record.body);
    const { tree, delta, edited } = scanner.scan(changed);
    for (const id of delta?.ids ?? [])
      this.shared.journal.noteSaved(id, !delta?.moves.has(id) ? 'changed' : tree.own(id) ? 'added' : 'removed');
    const revision = Revision.after(this.revision ?? record?.head, tree, delta);
    const ran = revision.version !== record?.head[0];
    const body = scanner.stored;
    this.#record = record?.body === body && !ran ? record : { key: this.key, head: revision.toJSON(), body };
    this.revision = revision;
    const reused = scanner.size - edited;
    return { revision, warnings: () => [], ran, processed: () => edited, reused: () => reused };
  }
}
