import type { NodeReport } from '../../engine/node-state.js';
import { type Story, storyOf } from '../../explain/story.js';
import type { Ending } from '../../watch/rebuilder.js';

const KEPT = 10;

export interface PastBuild {
  /** Counts the builds of this server from 1. */
  number: number;
  endedAt: Date;
  ms: number;
  /** Whether the graph was made anew for it, as it is at the start and after an edit to the Brocfile. */
  isNewGraph: boolean;
  story: Story;
}

/** The last builds that worked. One that a stray event of the file system started, and that found no change, is left out. */
export class History {
  /** The latest first. */
  readonly builds: PastBuild[] = [];
  /** What the nodes did in the latest, in the order of the graph's vertices. */
  nodes: readonly NodeReport[] = [];
  readonly #graphs = new WeakSet<object>();

  constructor(private readonly cwd: string) {}

  /** Gives whether the build was worth keeping. */
  add(ending: Ending): boolean {
    const { build, ms } = ending;
    if (!build) return false;
    const isNewGraph = !this.#graphs.has(build.vertices);
    const { saved, work } = build.journal;
    if (!ending.forced && !isNewGraph && saved.size + work.length === 0) return false;
    this.#graphs.add(build.vertices);
    const number = (this.builds[0]?.number ?? 0) + 1;
    const story = storyOf(build, ending.changes, this.cwd);
    this.builds.unshift({ number, endedAt: new Date(), ms, isNewGraph, story });
    this.builds.splice(KEPT);
    this.nodes = build.nodes;
    return true;
  }
}
