import type { CacheRecord } from '../cache/cache.js';
import type { MadeFiles } from '../cache/made-files.js';
import type { Vertex } from '../graph/plan.js';
import type { Journal } from '../run/journal.js';
import type { Note } from '../run/scope.js';
import type { Effort, Setting } from '../run/setting.js';
import type { Revision } from '../tree/revision.js';

/** What all nodes of one builder share. */
export interface Shared extends Pick<Setting, 'cwd' | 'cacheDir' | 'ownFolders' | 'disk' | 'modules' | 'pool'> {
  readonly vertices: readonly Vertex[];
  /** Aborted when the builder is closed. */
  readonly closing: AbortSignal;
  /** Whether every build is read whole, so that it pays to store even text that is quick to make. */
  readonly storesAll: boolean;
  /** Whether there is one build and no cache, so that nothing is ever used again. */
  readonly isOnce: boolean;
  /** Whether there is one build, whose records are needed only for the cache. */
  readonly seals: boolean;
  readonly journal: Journal;
  readonly madeFiles: MadeFiles | undefined;
  /** Does all that the lazy nodes above `vertex` have put off, but for the steps in `except`. */
  settleAbove(vertex: Vertex, effort: Effort, except: readonly object[]): Promise<void>;
  /** What an earlier process left of a node. */
  recall<Head>(state: NodeState): CacheRecord<Head> | undefined;
}

/** What is particular to one build. */
export interface Round extends Effort {
  /** The absolute paths that a watcher has reported since the last build. Without them, everything is looked at. */
  readonly changed: readonly string[] | undefined;
  /** Whether more builds are to follow at once, so that getting ready for them pays. */
  readonly watching: boolean;
  /** Whether a browser may be waiting for this node, so that all that can be put off is. */
  readonly isUrgent?: boolean;
}

/** What is a function here is known only when all lazy work is done. */
export interface Update extends Pick<NodeReport, 'ran'> {
  processed(): number;
  /** The time that its own work took, if that is not the time that `elapsed` during its update. */
  ms?(elapsed: number): number;
  /** Counting may take a walk over the tree, so it is done only for somebody who looks. */
  reused(): number;
  revision: Revision;
  warnings(): readonly Note[];
}

/** What a builder remembers of one node, and the code that brings it up to date. */
export interface NodeState {
  readonly vertex: Vertex;
  /** Differs when the node's code or options do. Nothing if its results last for this process only. */
  readonly key: string | undefined;
  /** Its last good result. */
  readonly revision: Revision | undefined;
  update(inputs: readonly Revision[], round: Round): Update | Promise<Update>;
  /** What it has for the cache: the same object as long as nothing changes. */
  readonly record: CacheRecord | undefined;
  close?(): unknown;
}

/** What one node did in a build. */
export interface NodeReport {
  /** The name of the node. */
  name: string;
  /** False if its earlier result was used as it was. */
  ran: boolean;
  /** The milliseconds that its work took. For a lazy node that is the sum over all threads. */
  ms: number;
  /** Files that it worked on. */
  processed: number;
  /** Files whose earlier result it used. */
  reused: number;
}
