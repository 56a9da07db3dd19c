/** Everything that went into a file, traced to the files on disk. */
import { posix } from 'node:path';
import type { Vertex } from '../graph/plan.js';
import { readsText } from '../run/aspects.js';
import type { Read } from '../run/read.js';
import { type Entry, showOrigin } from '../tree/entry.js';
import { getField } from '../tree/fields.js';
import type { Inspection } from './inspection.js';
import { lineageOf, type Touch } from './lineage.js';

export interface DataUse {
  /** Such as `site.title`. */
  key: string;
  /** The label of the node that set it, and the files whose contents that node read. */
  setBy: string | undefined;
  from: string[];
}

const readsContents = ({ aspects }: Read): boolean => aspects !== undefined && readsText(aspects);

const isPrefix = (short: readonly string[], long: readonly string[]): boolean =>
  short.every((key, depth) => long[depth] === key);

export class Ingredients {
  /** For each other file, what was read of it: `contents`, `path`, or a key of its metadata. */
  readonly files = new Map<string, Set<string>>();
  #data = new Map<string, { keys: string[]; input: Vertex }>();
  #seen = new Set<readonly Read[]>();
  #followed = new Set<Entry>();

  constructor(
    private readonly inspection: Inspection,
    touches: readonly Touch[],
  ) {
    const queue = [...touches];
    for (const touch of queue) {
      const { before, after } = touch;
      // A node that orders or moves pages looks at all of them, but none of their text ends up in this one.
      const wrote = before?.content.key !== after.content.key;
      for (const reads of touch.reads) {
        if (this.#seen.has(reads)) continue;
        this.#seen.add(reads);
        for (const read of reads) if (wrote || read.slot > 0 || !read.aspects) queue.push(...this.#add(touch, read));
      }
    }
  }

  /** The values that were there, without the objects on the way to them. */
  get data(): DataUse[] {
    const all = [...this.#data.values()];
    const onTheWay = new Set(all.map(({ keys }) => JSON.stringify(keys.slice(0, -1))));
    return all
      .filter(({ keys }) => !onTheWay.has(JSON.stringify(keys)))
      .map(({ keys, input }) => ({ key: keys.join('.'), setBy: undefined, from: [], ...this.#setterOf(keys, input) }));
  }

  #note(file: string, parts: Iterable<string>): void {
    this.files.set(file, new Set([...(this.files.get(file) ?? []), ...parts]));
  }

  /** Gives the touches that lie behind the read. */
  #add({ vertex, before }: Touch, read: Read): Touch[] {
    const input = vertex.inputs[read.slot] as Vertex;
    const tree = this.inspection.treeOf(input);
    if (read.kind === 'disk' && read.value !== '') this.#note(read.subject, ['contents']);
    if (read.kind === 'data') {
      const keys: string[] = JSON.parse(read.subject);
      if (keys.reduce(getField, tree.data as unknown) !== undefined) this.#data.set(read.subject, { keys, input });
    }
    const entry = read.aspects && tree.find(read.subject);
    if (!read.aspects || !entry || entry === before) return [];
    const { facets, keys } = read.aspects;
    const parts = (facets.includes('meta') ? entry.meta.keys : keys).filter((key) => entry.meta.get(key) !== undefined);
    if (facets.includes('path')) parts.push('path');
    if (readsContents(read)) parts.unshift('contents');
    if (parts.length > 0) this.#note(showOrigin(entry), parts);
    if (!readsContents(read) || this.#followed.has(entry)) return [];
    this.#followed.add(entry);
    return lineageOf(this.inspection, input, entry);
  }

  /** The last node up to `vertex` that wrote at, above or below `keys`. */
  #setterOf(keys: readonly string[], vertex: Vertex): Omit<DataUse, 'key'> | undefined {
    const { inspection } = this;
    const steps = inspection.stepsOf(vertex);
    if (steps.some(({ patch }) => patch.data?.list.some(([at]) => isPrefix(at, keys) || isPrefix(keys, at)))) {
      const from = steps.flatMap((step) =>
        (step.head.kind === 'code' ? step.reads.all() : []).flatMap((read) => {
          if (read.kind === 'disk') return read.value === '' ? [] : [read.subject];
          const isRead = read.aspects && (read.slot > 0 || readsContents(read));
          const entry = isRead && inspection.treeOf(vertex.inputs[read.slot]).find(read.subject);
          return entry ? [showOrigin(entry)] : [];
        }),
      );
      // A node that reads a folder of data has read them all, but the key tells which file it is.
      const named = from.filter((file) => keys.includes(posix.parse(file).name));
      return { setBy: vertex.label, from: [...new Set(named.length > 0 ? named : from)] };
    }
    const inputs = vertex.node.recipe.kind === 'metal' ? vertex.inputs.slice(0, 1) : vertex.inputs;
    const holder = inputs.findLast(
      (input) => keys.reduce(getField, inspection.treeOf(input).data as unknown) !== undefined,
    );
    return holder && this.#setterOf(keys, holder);
  }
}
