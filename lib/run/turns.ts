/** Lets actions run one at a time. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();

  /** An action whose build was aborted no longer holds up the next, as it may never end. */
  take<Value>(signal: AbortSignal, action: () => Promise<Value>): Promise<Value> {
    const turn = this.#last.then(
      () =>
        new Promise<Value>((resolve, reject) => {
          signal.throwIfAborted();
          const abort = (): void => reject(signal.reason);
          signal.addEventListener('abort', abort);
          action()
            .then(resolve, reject)
            .finally(() => signal.removeEventListener('abort', abort));
        }),
    );
    this.#last = turn.then(
      () => {},
      () => {},
    );
    return turn;
  }
}
