const DAY = 24 * 60 * 60 * 1000;

/** The time as callbacks see it. It stands still during a build, so that all nodes agree on what has passed. */
export class Clock {
  #now = 0;
  /** The earliest moment that was asked about and had not come. */
  #next = Infinity;

  startBuild(): void {
    this.#now = Date.now();
    if (this.#next <= this.#now) this.#next = Infinity;
  }

  hasPassed(time: number): boolean {
    if (time <= this.#now) return true;
    this.#next = Math.min(this.#next, time);
    return false;
  }

  /**
   * The moment to record for a question about `time`. Today's start stands for all times before it, so that every later
   * build checks one read, and not one for each old post.
   */
  momentFor(time: number): number {
    return Math.max(time, this.#now - (this.#now % DAY));
  }

  /** Whether a build would now get another answer than the last one did. */
  get isDue(): boolean {
    return this.#next <= Date.now();
  }
}
