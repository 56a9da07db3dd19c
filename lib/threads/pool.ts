import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';

/** What a worker thread can do. lib/worker.ts has the code. */
export type Service = 'each' | 'gather' | 'stage';

/** A list of items. Every thread takes the next few by adding to `cursor`, which they share. */
export interface Request {
  id: number;
  service: Service;
  /** The items, and whatever they have in common. */
  work: unknown;
  count: number;
  cursor: Int32Array;
}

/** Sent for each run of items that a thread has taken, and without `taken` when it takes no more. */
export interface Answer {
  id: number;
  taken?: number;
  /** Nothing if none of them could be done there. */
  results?: unknown;
}

/** For brocsmith's own tests: other threads are given any work, however little, and the main one waits until they have done some. */
export const SHARES_ALL = process.env.BROCSMITH_TEST_THREADS === 'yes';

/** More threads than this cost more in start-up and memory than they save. */
const MOST_THREADS = 7;

export class Thread {
  alive = true;
  readonly #worker: Worker;
  readonly #listeners = new Map<number, (answer: Answer) => void>();
  #nextId = 0;

  constructor(project: unknown) {
    this.#worker = new Worker(new URL('../worker.js', import.meta.url), {
      // Flags such as --input-type suit the user's program and not ours.
      execArgv: [],
      argv: process.argv.slice(2),
      workerData: project,
    });
    this.#worker.on('message', (answer: Answer) => this.#receive(answer));
    // What a thread leaves undone is done by the main one, which then meets any error itself.
    for (const event of ['error', 'exit']) this.#worker.on(event, () => this.#die());
    this.#worker.unref();
  }

  /** Returns the function that stops listening. */
  ask(request: Omit<Request, 'id'>, listener: (answer: Answer) => void): () => void {
    const id = this.#nextId++;
    this.#listeners.set(id, listener);
    this.#worker.ref();
    this.#worker.postMessage({ id, ...request } satisfies Request);
    return () => this.#forget(id);
  }

  #receive(answer: Answer): void {
    this.#listeners.get(answer.id)?.(answer);
    if (answer.taken === undefined) this.#forget(answer.id);
  }

  #forget(id: number): void {
    this.#listeners.delete(id);
    if (this.#listeners.size === 0) this.#worker.unref();
  }

  #die(): void {
    this.alive = false;
    for (const id of this.#listeners.keys()) this.#receive({ id });
  }

  async stop(): Promise<void> {
    await this.#worker.terminate();
  }
}

/** The worker threads of one builder. None is started until work asks for them. */
export class ThreadPool {
  #threads: Thread[] = [];
  #isClosed = false;

  /** Given the `project` of the command line, each thread loads its Brocfile, and so has the graph's closures. */
  constructor(readonly project?: unknown) {}

  /** One for each core beside the main thread's, unless `BROCSMITH_WORKERS` gives the number. */
  get size(): number {
    const asked = Number.parseInt(process.env.BROCSMITH_WORKERS ?? '', 10);
    return this.#isClosed ? 0 : asked >= 0 ? asked : Math.min(MOST_THREADS, availableParallelism() - 1);
  }

  /** From how many milliseconds of work ahead it pays to share it. That is more while the threads have yet to start. */
  get longWork(): number {
    return SHARES_ALL ? -Infinity : this.#threads.length > 0 ? 120 : 500;
  }

  threads(): Thread[] {
    this.#threads = this.#threads.filter(({ alive }) => alive);
    while (this.#threads.length < this.size) this.#threads.push(new Thread(this.project));
    return this.#threads;
  }

  /** Ends the threads. Later work starts others. */
  async stop(): Promise<void> {
    await Promise.all(this.#threads.splice(0).map((thread) => thread.stop()));
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.stop();
  }
}
