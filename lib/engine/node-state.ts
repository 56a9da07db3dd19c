import type { CacheRecord } from '../cache/cache.js';
import type { MadeFiles } from '../cache/made-files.js';
import type { Vertex } from '../graph/plan.js';
import type { Note } from '../run/scope.js';
import type { Setting } from '../run/setting.js';
import type { Revision } from '../tree/revision.js';

/** What all nodes of one builder share. */
export interface Shared extends Pick<Setting, 'cwd' | 'cacheDir' | 'ownFolders' | 'disk' | 'modules' | 'pool'> {
  readonly madeFiles: MadeFiles | undefined;
  /** What an earlier process left of a node. */
  recall<Head>(state: NodeState): CacheRecord<Head> | undefined;
}

/** What is particular to one build. */
export interface Round {
  /** The absolute paths that a watcher has reported since the last build. Without them, everything is looked at. */
  readonly changed: readonly string[] | undefined;
  /** Whether more builds are to follow at once, so that getting ready for them pays. */
  readonly watching: boolean;
  readonly signal: AbortSignal;
  progress(name: string, done: number, total: number): void;
}

export interface Update extends Pick<NodeReport, 'ran' | 'processed'> {
  /** Counting may take a walk over the tree, so it is done only for somebody who looks. */
  reused(): number;
  revision: Revision;
  warnings: readonly Note[];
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
  /** The milliseconds from when its inputs were ready until its result was. */
  ms: number;
  /** Files that it worked on. */
  processed: number;
  /** Files whose earlier result it used. */
  reused: number;
}
