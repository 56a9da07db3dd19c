/** Follows a file on disk forwards through the graph, to the outputs that depend on it. */
import type { Vertex } from '../graph/plan.js';
import { type Aspects, readsText } from '../run/aspects.js';
import type { Read } from '../run/read.js';
import { type Step, WHOLE } from '../run/step.js';
import { bodyOf } from '../tree/entry.js';
import { setterOf } from './data-origin.js';
import type { FileRow } from './fold.js';
import type { Inspection } from './inspection.js';
import { featureLabel, shownFile } from './names.js';

export interface Dependents {
  path: string;
  /** The outputs that did not begin as the file, each with the feature that brought it in. */
  outputs: FileRow[];
}

/** How a file of a tree depends on the one that is followed. */
interface Link {
  by: Vertex;
  /** Whether its contents do, so that whoever reads those depends on the file too. */
  isInContents: boolean;
  /** Whether its body does, which is what it held before it got a layout. */
  isInBody: boolean;
}
type Links = ReadonlyMap<string, Link>;

/** The link of a file, or else that of its original: the identity of a copy is the original's, then `>` and more. */
const linkOf = (links: Links | undefined, id: string): Link | undefined =>
  links?.get(id) ?? (id.includes('>') ? linkOf(links, id.slice(0, id.lastIndexOf('>'))) : undefined);

const isInText = (link: Link | undefined, { facets }: Aspects): boolean =>
  link !== undefined &&
  ((link.isInContents && facets.includes('content')) || (link.isInBody && facets.includes('body')));

class Walk {
  readonly links = new Map<Vertex, Links>();

  constructor(
    private readonly inspection: Inspection,
    private readonly source: string,
  ) {
    for (const vertex of inspection.vertices) {
      const { kind } = vertex.node.recipe;
      const inputs = kind === 'metal' ? vertex.inputs.slice(0, 1) : vertex.inputs;
      const links = new Map(inputs.flatMap((input) => [...(this.links.get(input) ?? [])]));
      if (kind === 'source' && inspection.treeOf(vertex).own(source))
        links.set(source, { by: vertex, isInContents: true, isInBody: true });
      this.links.set(vertex, links);
      this.#followSteps(vertex, links);
    }
  }

  /** Whether a read takes something from the file: any part of it, or text or data that it went into. */
  #takes({ kind, slot, subject, aspects }: Read, vertex: Vertex): boolean {
    const input = vertex.inputs[slot] as Vertex;
    if (kind === 'disk') return subject === this.source;
    if (kind === 'data') {
      const keys: string[] = JSON.parse(subject);
      return setterOf(this.inspection, keys, input)?.files.includes(this.source) === true;
    }
    if (!aspects) return false;
    const link = linkOf(this.links.get(slot === 0 ? vertex : input), subject);
    if (isInText(link, aspects)) return true;
    const isMoreThanFound =
      aspects.keys.length > 0 || aspects.facets.some((each) => each === 'meta' || each === 'path');
    return link !== undefined && subject === this.source && isMoreThanFound;
  }

  #followSteps(vertex: Vertex, links: Map<string, Link>): void {
    /** The reads by which the callback's own code has taken from the file so far. All its later steps depend on them. */
    const soFar: Read[] = [];
    let emitted = new Set<string>();
    for (const step of this.inspection.stepsOf(vertex)) {
      const { kind } = step.head;
      // Reading `site.title` also reads the object `site`. Only the read of the value tells which file it came from.
      const reads = step.reads.all().filter((read) => read.value !== 'object' && this.#takes(read, vertex));
      if (kind === 'code') soFar.push(...reads);
      // A node that orders or moves pages looks at all of them, but none of their text ends up in the others.
      const isShared = soFar.some(({ slot, aspects }) => slot > 0 || !aspects || readsText(aspects));
      const keys = new Set(isShared ? step.results.keys() : reads.flatMap((read) => step.keysOf(read)));
      if (kind === 'gather') for (const key of emitted) keys.add(key);
      const link = (id: string, isInContents: boolean): void => {
        const old = links.get(id);
        const entry = this.inspection.treeOf(vertex).own(id);
        links.set(id, {
          by: old?.by ?? vertex,
          isInContents: isInContents || old?.isInContents === true,
          isInBody: (isInContents && !(entry && bodyOf(entry))) || old?.isInBody === true,
        });
      };
      for (const key of keys) {
        for (const id of step.results.get(key)?.created ?? []) link(id, true);
        for (const id of key === WHOLE ? step.patch.edited.keys() : [key]) {
          const edits = step.patch.edited.get(id)?.edits;
          const writes = edits?.some(({ content, later }) => content ?? later) === true;
          if (edits && (writes || isShared || kind !== 'code')) link(id, writes);
        }
      }
      if (kind !== 'code') emitted = this.#emittedBy(step, keys, links);
    }
  }

  /** The keys of the next `gather` that depend on the file: those emitted by the results `keys`, or from text that holds it. */
  #emittedBy({ results }: Step, keys: ReadonlySet<string>, links: Links): Set<string> {
    const fromText = [...links.keys()].filter((id) => {
      const aspects = results.get(id)?.own?.aspects;
      return id === this.source || (aspects && isInText(links.get(id), aspects));
    });
    return new Set([...keys, ...fromText].flatMap((key) => results.get(key)?.emits.map(([name]) => name) ?? []));
  }
}

/** `source` is the path of a file from `cwd`. */
export function dependentsOf(inspection: Inspection, source: string): Dependents {
  const { root, cwd } = inspection;
  const links = new Walk(inspection, source).links.get(root);
  const outputs = inspection.treeOf(root).entries.flatMap(({ id, path, origin }) => {
    const link = origin === source ? undefined : linkOf(links, id);
    return link ? { path, note: `through ${featureLabel(link.by)}`, isGenerated: origin === undefined } : [];
  });
  return { path: shownFile(source, cwd), outputs };
}
