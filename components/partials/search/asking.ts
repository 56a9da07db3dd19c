import type { Answer, Question } from './messages.js';

/** Puts questions to a worker, one at a time so that fast typing piles up no work. Only the latest is answered. */
export class Asking {
  #worker: Worker | undefined;
  #asked: Question | undefined;
  #latest: Question | undefined;

  constructor(private readonly onAnswer: (answer: Answer, question: Question) => void) {}

  get hasStarted(): boolean {
    return this.#worker !== undefined;
  }

  ask(question: Question): void {
    this.#latest = question;
    if (this.#asked) return;
    if (!this.#worker) {
      this.#worker = new Worker(new URL('./search-worker.js', import.meta.url));
      this.#worker.onmessage = ({ data }) => this.#receive(data);
      this.#worker.onerror = () => {
        // The next key tries again with a new one.
        this.stop();
        this.onAnswer({ error: 'Its script did not load.' }, this.#latest as Question);
      };
    }
    this.#asked = question;
    this.#worker.postMessage(question);
  }

  /** Forgets the index, and the question that is under way. */
  stop(): void {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    [this.#worker, this.#asked] = [undefined, undefined];
  }

  #receive(answer: Answer): void {
    const [asked, latest] = [this.#asked, this.#latest as Question];
    this.#asked = undefined;
    if (asked === latest) this.onAnswer(answer, latest);
    else this.ask(latest);
  }
}
