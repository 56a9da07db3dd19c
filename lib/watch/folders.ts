import { type FSWatcher, watch } from 'node:fs';
import { join, sep } from 'node:path';
import { codeOf, isMissing } from '../errors/system.js';

/**
 * The system queues a limited number of events for a process, 16,384 on Linux, and drops the rest without a word. So
 * many events in one turn of the event loop are taken as a sign that some were lost.
 */
const FLOOD = 2000;

const everyOpen = new Set<Folders>();
let eventsThisTurn = 0;

function countEvent(): void {
  if (eventsThisTurn++ > 0) return;
  setImmediate(() => {
    const flooded = eventsThisTurn >= FLOOD;
    eventsThisTurn = 0;
    if (flooded) for (const folders of everyOpen) folders.listener.lostTrack();
  });
}

export interface FolderListener {
  /** `replaced` says that the entry may have come, gone or become another, rather than been written to. */
  event(path: string, replaced: boolean): void;
  lostTrack(): void;
  failed(folder: string, error: unknown): void;
}

/** A set of folders, each watched for its own entries only. */
export class Folders {
  #open = new Map<string, FSWatcher>();

  constructor(readonly listener: FolderListener) {
    everyOpen.add(this);
  }

  /** Does nothing for a folder that is open already or does not exist. */
  open(folder: string): void {
    if (this.#open.has(folder)) return;
    try {
      const watcher = watch(folder, (kind, name) => {
        countEvent();
        if (name) this.listener.event(join(folder, name), kind === 'rename');
        else this.listener.event(folder, true);
      });
      // Windows reports an error when a watched folder is deleted.
      watcher.on('error', () => this.listener.event(folder, true));
      this.#open.set(folder, watcher);
    } catch (error) {
      // The build reports a folder that it cannot read, and the folder above tells when that is mended.
      if (!isMissing(error) && codeOf(error) !== 'EACCES') this.listener.failed(folder, error);
    }
  }

  /** Lets go of `path` and of every folder in it. */
  drop(path: string): void {
    if (!this.#open.has(path)) return;
    for (const [folder, watcher] of this.#open) {
      if (folder !== path && !folder.startsWith(path + sep)) continue;
      watcher.close();
      this.#open.delete(folder);
    }
  }

  dropAll(): void {
    for (const watcher of this.#open.values()) watcher.close();
    this.#open.clear();
  }

  close(): void {
    this.dropAll();
    everyOpen.delete(this);
  }
}
