import { paint, printable } from './print.js';

/** Work that ends sooner than this shows nothing. */
const QUIET = 400;
const INTERVAL = 80;
const BAR = 24;

/** One line on a terminal that shows how far a long build has come. */
export class Progress {
  #started = performance.now();
  #drawn = 0;
  #line = '';
  /** Draws the line also while a node waits for something, and so reports no progress. */
  #timer = process.stderr.isTTY ? setInterval(() => this.#draw(), INTERVAL).unref() : undefined;

  readonly update = (name: string, done: number, total: number): void => {
    if (!this.#timer) return;
    const filled = Math.round((BAR * done) / total);
    this.#line =
      total === 0 ? `${name} …` : `${'█'.repeat(filled)}${'░'.repeat(BAR - filled)} ${name} ${done}/${total}`;
    this.#draw();
  };

  #draw(): void {
    const now = performance.now();
    if (now - this.#started < QUIET || now - this.#drawn < INTERVAL) return;
    this.#drawn = now;
    process.stderr.write(`\r\x1b[K${paint('dim', printable(this.#line).slice(0, (process.stderr.columns || 80) - 1))}`);
  }

  end(): void {
    clearInterval(this.#timer);
    if (this.#drawn > 0) process.stderr.write('\r\x1b[K');
  }
}
