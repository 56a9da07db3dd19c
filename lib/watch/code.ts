import type { LoadInputs } from '../modules/load.js';
import { Snapshot } from '../modules/snapshot.js';
import { SCRIPT } from '../modules/specifiers.js';
import { isWithin } from '../tree/path.js';
import { changedSince } from './stats.js';
import type { Watcher } from './watcher.js';

/** Says when a graph's code must be loaded again: when a module is saved, or anything else that the load saw has changed. */
export class CodeWatch {
  readonly #watcher: Watcher | undefined;
  #modules: ReadonlySet<string>;
  /** Gives the changed paths. It is unset during a load, so that a file which the load writes does not start another. */
  #changed: (() => string[]) | undefined;
  #isChecking = false;
  #retried: ReadonlySet<string> = new Set();

  constructor(
    entry: string | undefined,
    watch: (changed: (path: string) => void) => Watcher | undefined,
    private readonly reload: (path: string) => void,
  ) {
    this.#modules = new Set(entry === undefined ? [] : [entry]);
    this.#watcher = watch((path) => (this.#modules.has(path) ? reload(path) : this.#checkSoon()));
    void this.#watcher?.add('singles', this.#modules);
  }

  loading(): void {
    this.#changed = undefined;
  }

  /** `outputs` are folders whose changes are the builds' own work. */
  async loaded(
    { modules, inputs }: { modules: readonly string[]; inputs?: LoadInputs },
    outputs: readonly string[],
    readSince: number,
  ): Promise<void> {
    const isInput = (path: string): boolean => !outputs.some((folder) => isWithin(folder, path));
    this.#modules = new Set(modules);
    await this.#watcher?.add('singles', modules, inputs ? undefined : readSince);
    await this.#watch(inputs?.places.filter(isInput) ?? [], () => inputs?.changed().filter(isInput) ?? []);
  }

  async failed(places: readonly string[], readSince: number): Promise<void> {
    this.#modules = new Set([...this.#modules, ...places.filter((place) => SCRIPT.test(place))]);
    const now = new Snapshot();
    for (const place of places) for (const question of ['place', 'text', 'list '] as const) now.note(question, place);
    const saved = places.filter((place) => now.note('text', place) && changedSince(place, readSince, () => false));
    // A file that was saved during the load gets one more try, and no more if the load itself writes it.
    const isNew = saved.some((place) => !this.#retried.has(place));
    this.#retried = new Set(saved);
    await this.#watch(places, () => (isNew ? saved : now.changed()));
  }

  async close(): Promise<void> {
    this.#changed = undefined;
    await this.#watcher?.close();
  }

  async #watch(places: readonly string[], changed: () => string[]): Promise<void> {
    if (!this.#watcher) return;
    await this.#watcher.add('singles', places);
    this.#changed = changed;
    this.#check();
  }

  /** One check serves all the events of a turn, and comes before a request that follows them is answered. */
  #checkSoon(): void {
    if (this.#isChecking) return;
    this.#isChecking = true;
    setImmediate(() => {
      this.#isChecking = false;
      this.#check();
    });
  }

  #check(): void {
    const [path] = this.#changed?.() ?? [];
    if (path === undefined) return;
    this.#changed = undefined;
    this.reload(path);
  }
}
