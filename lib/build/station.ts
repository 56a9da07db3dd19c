import type { Cache, Offer } from '../cache/cache.js';
import type { OutsideFiles } from '../disk/outside-files.js';
import type { Vertex } from '../graph/plan.js';
import type { Note } from '../run/step.js';
import type { Workshop } from '../run/workshop.js';
import type { Outcome } from './outcome.js';

/** What all nodes of one builder share. */
export interface Facilities {
  readonly cwd: string;
  readonly cache: Cache | undefined;
  readonly disk: OutsideFiles;
  readonly workshop: Workshop;
  /** Folders that are never a source. */
  readonly excluded: readonly string[];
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

export interface Evaluation {
  outcome: Outcome;
  warnings: readonly Note[];
  ran: boolean;
  processed: number;
  reused: number;
}

/** Where one node of the graph is worked out, and remembered from build to build. */
export interface Station {
  readonly vertex: Vertex;
  evaluate(inputs: readonly Outcome[], round: Round): Evaluation | Promise<Evaluation>;
  /** What it has for the cache. */
  offer(): Offer | undefined;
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
