import type { CacheRecord } from '../cache/cache.js';
import type { Warning } from '../errors/build-error.js';
import type { Vertex } from '../graph/plan.js';
import { hash } from '../tree/hash.js';
import { Stored } from '../tree/stored.js';
import { type Finding, findingsOn, findingsOnData } from './findings.js';
import { type Done, writersOf } from './places.js';
import { warningsFor } from './words.js';

/** A node's latest update. */
export interface Progress extends Done {
  /** Differ when its steps or its inputs do: as they were before the update, and as they are. */
  readonly stamps: readonly [before: string | undefined, now: string];
  /** The files that the update changed, worked on or read; nothing if that may be any. */
  readonly touched: ReadonlySet<string> | undefined;
}

interface Known {
  onFiles: [id: string, findings: Finding[]][];
  onData: Finding[];
}

/** Keeps the warnings about the order of nodes up to date. It looks only at the files that a build has touched. */
export class OrderCheck {
  /** Differs when the same steps could give other findings. */
  readonly key: string;
  /** Its head is the stamp of each node that it is for. */
  record: CacheRecord<string[]> | undefined;
  #known: Known | undefined;

  constructor(
    private readonly vertices: readonly Vertex[],
    private readonly cwd: string,
  ) {
    const stages = vertices.map(({ node }) => node.stage);
    const shapeOf = ({ label, inputs, node: { stage, recipe } }: Vertex): unknown => [
      label,
      inputs.map((input) => input.label),
      stage && [stages.indexOf(stage), stage.isEarly],
      recipe.kind === 'metal' && recipe.foresees,
    ];
    this.key = hash(JSON.stringify(vertices.map(shapeOf)));
  }

  /** `recalled` is what an earlier process left. */
  update(nodes: readonly Progress[], recalled: CacheRecord<string[]> | undefined): Warning[] {
    const record = this.record ?? (recalled?.key === this.key ? recalled : undefined);
    const before = this.#known ?? (record?.body?.open().json as Known | undefined) ?? { onFiles: [], onData: [] };
    const stamps = nodes.map((node) => node.stamps[1]);
    if (record && String(record.head) === String(stamps)) [this.record, this.#known] = [record, before];
    else {
      const isInStep = nodes.every((node, at) => node.touched && node.stamps[0] === record?.head[at]);
      const known = this.#find(nodes, record && isInStep ? before : undefined);
      const isEmpty = known.onFiles.length + known.onData.length === 0;
      this.record = { key: this.key, head: stamps, body: isEmpty ? undefined : Stored.of(() => known) };
      this.#known = known;
    }
    const { onFiles, onData } = this.#known;
    // Not shown until the built-in nodes say what they foresee.
    if (!process.env.BROCSMITH_ORDER) return [];
    return warningsFor([...onFiles.flatMap(([, findings]) => findings), ...onData], this.vertices, this.cwd);
  }

  /** Without `before`, it looks at every file. */
  #find(nodes: readonly Progress[], before: Known | undefined): Known {
    const writers = writersOf(nodes);
    // A reader that no longer reads a file has not touched it, so the files with findings are always looked at.
    const ids = new Set(before?.onFiles.map(([id]) => id));
    const lists = before
      ? nodes.map(({ touched }) => touched ?? [])
      : writers.map(({ step }) => step.patch.edited.keys());
    for (const list of lists) for (const id of list) ids.add(id);
    const onFiles: Known['onFiles'] = [];
    for (const id of ids) {
      const findings = findingsOn(id, writers);
      if (findings.length > 0) onFiles.push([id, findings]);
    }
    return { onFiles, onData: findingsOnData(writers) };
  }
}
