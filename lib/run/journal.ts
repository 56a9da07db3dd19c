/**
 * What has happened since the last build that worked: which files were saved, and what work each of them led to. It holds
 * names and numbers, so it keeps no tree alive.
 */
import type { Delta } from '../tree/delta.js';
import { joinSaved, type Saved } from './cause.js';
import type { Read } from './read.js';
import type { Readers } from './readers.js';
import type { StepKind } from './step.js';

export type Change = 'added' | 'changed' | 'removed';

/** What one step did in one update. */
export class Work {
  /** For each result, in lists that are cheaper to add to than objects are to make: its key, its time and its number. */
  readonly keys: string[] = [];
  readonly times: number[] = [];
  readonly numbers: number[] = [];
  /** For code: the files that came out otherwise than before. */
  readonly changed: string[] = [];
  /** The files of the trees in `uses` whose contents were read, with the numbers of the results that read each. */
  readonly used: { slot: number; id: string; readers: Readers }[] = [];

  /** `label` is that of the node, and `cause` that of the first result. */
  constructor(
    readonly label: string,
    readonly kind: StepKind,
    readonly cause: string,
  ) {}
}

/** While builds keep failing, the oldest work is forgotten beyond this many steps. */
const MOST_STEPS = 2000;

export class Journal {
  /** The files on disk that differ, by their paths from `cwd`. */
  saved = new Map<string, Change>();
  work: Work[] = [];
  /** The saved files that have led to work on a file, by its identity, and on data, by the key at its top. */
  readonly #ofFiles = new Map<string, Saved>();
  readonly #ofData = new Map<string, Saved>();

  noteSaved(path: string, change: Change): void {
    if (change !== 'changed' || !this.saved.has(path)) this.saved.set(path, change);
    this.#ofFiles.set(path, path);
  }

  noteWork(work: Work): Work {
    if (this.work.push(work) > MOST_STEPS) this.work.shift();
    return work;
  }

  reachFile(id: string, saved: Saved): void {
    if (saved !== '') this.#ofFiles.set(id, joinSaved(this.behindFile(id), saved));
  }

  reachData(key: string, saved: Saved): void {
    if (saved !== '') this.#ofData.set(key, joinSaved(this.#ofData.get(key) ?? '', saved));
  }

  /** A copy changes with its original, whose identity its own begins with. */
  behindFile(id: string): Saved {
    return this.#ofFiles.get(id) ?? (id.includes('>') ? this.behindFile(id.slice(0, id.lastIndexOf('>'))) : '');
  }

  /** The saved files that made a read stale. `delta` is that of the tree which was read. */
  behindRead({ kind, subject }: Read, delta: Delta | undefined): Saved {
    if (kind === 'file' || kind === 'id') return this.behindFile(subject);
    if (kind === 'disk') {
      this.noteSaved(subject, 'changed');
      return subject;
    }
    if (kind === 'env' || kind === 'clock') return '';
    if (kind === 'data' || kind === 'keys') {
      const [top] = JSON.parse(subject) as string[];
      const saved = top === undefined ? [...this.#ofData.values()].reduce(joinSaved, '') : this.#ofData.get(top);
      if (saved) return saved;
    }
    let saved = '';
    for (const id of (kind === 'having' || kind === 'call' ? delta?.ids : delta?.moves.keys()) ?? [])
      if (kind !== 'path' || delta?.moves.get(id)?.has(subject)) saved = joinSaved(saved, this.behindFile(id));
    return saved;
  }

  /** Gives what it has, and starts afresh. */
  turnPage(): JournalPage {
    const { saved, work } = this;
    [this.saved, this.work] = [new Map(), []];
    this.#ofFiles.clear();
    this.#ofData.clear();
    return { saved, work };
  }
}

export type JournalPage = Readonly<Pick<Journal, 'saved' | 'work'>>;
