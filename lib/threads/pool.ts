import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { reasonOf } from '../errors/build-error.js';

/** What a worker thread can do. lib/worker.ts has the code. */
export type Service = 'task' | 'gather' | 'stage';

export interface Request {
  id: number;
  service: Service;
  /** What all items of the batch have in common. */
  shared: unknown;
  items: unknown[];
}

export interface Answer {
  id: number;
  results?: unknown[];
  error?: string;
}

/** More threads than this cost more in start-up and memory than they save. */
const MOST_THREADS = 7;

/** Nothing outlives its batch on a thread, so more room for new objects would only cost memory. */
const resourceLimits = { maxYoungGenerationSizeMb: 12 };

export class Thread {
  alive = true;
  #worker: Worker;
  #waiting = new Map<number, (answer: Omit<Answer, 'id'>) => void>();
  #nextId = 0;

  constructor() {
    // Flags such as --input-type suit the user's program and not ours.
    this.#worker = new Worker(new URL('../worker.js', import.meta.url), { execArgv: [], resourceLimits });
    this.#worker.on('message', (answer: Answer) => this.#settle(answer.id, answer));
    this.#worker.on('error', (error) => this.#die(`A worker thread failed: ${reasonOf(error)}`));
    this.#worker.on('exit', (code) => this.#die(`A worker thread ended with code ${code} before its work was done.`));
    this.#worker.unref();
  }

  ask(service: Service, shared: unknown, items: unknown[]): Promise<unknown[]> {
    return new Promise((resolve, reject) => {
      if (!this.alive) throw new Error('A worker thread ended before its work was done.');
      const id = this.#nextId++;
      this.#worker.postMessage({ id, service, shared, items } satisfies Request);
      this.#waiting.set(id, ({ results, error }) => (results ? resolve(results) : reject(new Error(error))));
      this.#worker.ref();
    });
  }

  #settle(id: number, answer: Omit<Answer, 'id'>): void {
    this.#waiting.get(id)?.(answer);
    this.#waiting.delete(id);
    if (this.#waiting.size === 0) this.#worker.unref();
  }

  #die(error: string): void {
    this.alive = false;
    for (const id of this.#waiting.keys()) this.#settle(id, { error });
  }

  async stop(): Promise<void> {
    await this.#worker.terminate();
  }
}

/** The worker threads of one builder. None is started until work asks for them. */
export class ThreadPool {
  #threads: Thread[] = [];

  /** One for each core beside the main thread's, unless `BROCSMITH_WORKERS` gives the number. */
  threads(): Thread[] {
    const asked = Number.parseInt(process.env.BROCSMITH_WORKERS ?? '', 10);
    const size = asked >= 0 ? asked : Math.min(MOST_THREADS, availableParallelism() - 1);
    this.#threads = this.#threads.filter(({ alive }) => alive);
    while (this.#threads.length < size) this.#threads.push(new Thread());
    return this.#threads;
  }

  async close(): Promise<void> {
    await Promise.all(this.#threads.splice(0).map((thread) => thread.stop()));
  }
}
