/** Settles as `promise` does, or rejects when `signal` is aborted first. */
export function unlessAborted<Value>(promise: Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort);
    if (signal.aborted) abort();
    promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Lets actions run one at a time. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();

  /** An action whose `signal` was aborted no longer holds up the next, as it may never end. */
  take<Value>(action: () => Promise<Value>, signal?: AbortSignal): Promise<Value> {
    const turn = this.#last.then(() => {
      signal?.throwIfAborted();
      return signal ? unlessAborted(action(), signal) : action();
    });
    this.#last = turn.then(
      () => {},
      () => {},
    );
    return turn;
  }
}
