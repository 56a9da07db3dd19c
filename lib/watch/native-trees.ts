import type { AsyncSubscription } from '@parcel/watcher';
import type { FolderListener } from './folders.js';

/** Whole folders, watched through the system's own recursive service. */
export class NativeTrees {
  #subscriptions = new Map<string, AsyncSubscription>();
  #queue: Promise<void> = Promise.resolve();

  constructor(private readonly listener: FolderListener) {}

  /** Resolves when all that was asked for so far is in force. */
  get ready(): Promise<void> {
    return this.#queue;
  }

  /** Starts afresh, since the folder at this path may be a new one. */
  open(root: string): void {
    const { listener } = this;
    this.#inTurn(root, async () => {
      await this.#end(root);
      const { subscribe } = (await import('@parcel/watcher')).default;
      const subscription = await subscribe(root, (error, events) => {
        if (error) listener.lostTrack();
        for (const { path } of events ?? []) listener.event(path, false);
      });
      this.#subscriptions.set(root, subscription);
    });
  }

  async close(): Promise<void> {
    await this.#queue;
    await Promise.all([...this.#subscriptions.keys()].map((root) => this.#end(root)));
  }

  #inTurn(root: string, action: () => Promise<void>): void {
    this.#queue = this.#queue.then(action).catch((error) => this.listener.failed(root, error));
  }

  async #end(root: string): Promise<void> {
    const subscription = this.#subscriptions.get(root);
    this.#subscriptions.delete(root);
    // The system has ended the subscription of a deleted folder already.
    await subscription?.unsubscribe().catch(() => {});
  }
}
