/** Everything that went into a file, traced to the files on disk. */
import type { Vertex } from '../graph/plan.js';
import { readsText } from '../run/aspects.js';
import type { Read } from '../run/read.js';
import { type Entry, showOrigin } from '../tree/entry.js';
import { getField } from '../tree/fields.js';
import { setterOf } from './data-origin.js';
import type { Inspection } from './inspection.js';
import { lineageOf, type Touch } from './lineage.js';
import { featureLabel, shownFile } from './names.js';

export interface DataUse {
  /** Such as `site.title`, or `strings.*` for many that have one origin. */
  key: string;
  /** The feature that set it, and the files that it took it from, or else where that feature was called. */
  setBy: string | undefined;
  from: string[];
}

/** More keys of one object than this, all from one place, are one row. */
const MANY_KEYS = 4;

const readsContents = ({ aspects }: Read): boolean => aspects !== undefined && readsText(aspects);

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

  /** The values of data that were read and found: `site.title`, but not the object `site` that holds it. */
  get data(): DataUse[] {
    const all = [...this.#data.values()];
    const onTheWay = new Set(all.map(({ keys }) => JSON.stringify(keys.slice(0, -1))));
    const { cwd } = this.inspection;
    const siblings = new Map<string, DataUse[]>();
    for (const { keys, input } of all) {
      if (onTheWay.has(JSON.stringify(keys))) continue;
      const { vertex, files = [] } = setterOf(this.inspection, keys, input) ?? {};
      const site = vertex?.node.site.show(cwd);
      const from = files.length > 0 || site === undefined ? files.map((file) => shownFile(file, cwd)) : [site];
      const use = { key: keys.join('.'), setBy: vertex && featureLabel(vertex), from };
      const group = JSON.stringify([keys.length > 1 ? keys.slice(0, -1) : use.key, use.setBy, from]);
      if (!siblings.get(group)?.push(use)) siblings.set(group, [use]);
    }
    return [...siblings.values()].flatMap((uses) => {
      const first = uses[0] as DataUse;
      return uses.length > MANY_KEYS ? { ...first, key: first.key.replace(/[^.]*$/, '*') } : uses;
    });
  }

  #note(file: string, parts: Iterable<string>): void {
    this.files.set(file, new Set([...(this.files.get(file) ?? []), ...parts]));
  }

  /** Records the file or data that `read` names. If it read another file's text, gives that file's touches, to follow in turn. */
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
}
