/** The last good answer for each request. Of the request, only a hash is ever kept. */
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export interface Answer {
  body: Buffer;
  /** When the server last vouched for it. */
  time: number;
  /** The hash of the URL that gave it, after any redirects. `etag` and `modified` mean nothing elsewhere. */
  from: string;
  /** Its `Content-Type`, which may be empty. */
  type?: string;
  /** Whether nothing but the closing of the connection marked its end. */
  isOpenEnded?: boolean;
  /** Whether a redirect led to an address that is for signing in. */
  isSignIn?: boolean;
  etag?: string;
  modified?: string;
  /** The time before which the server does not want to be asked. */
  notBefore?: number;
}

export const digest = (contents: string | Uint8Array): string => createHash('sha256').update(contents).digest('hex');

export class Answers {
  readonly #file: string | undefined;
  readonly #name: string;

  /** Without `cacheDir`, an answer lasts as long as `memory` does. */
  constructor(
    private readonly memory: Map<string, Answer>,
    cacheDir: string | undefined,
    request: string,
  ) {
    this.#name = digest(request);
    this.#file = cacheDir && join(cacheDir, 'remote', this.#name);
  }

  /** The newest answer. Another process may have had it. */
  get last(): Answer | undefined {
    const [stored, own] = [this.#read(), this.memory.get(this.#name)];
    return stored && stored.time > (own?.time ?? 0) ? stored : own;
  }

  /** A file holds one line of JSON and then the body. One that is damaged counts as none. */
  #read(): Answer | undefined {
    try {
      const bytes = readFileSync(this.#file ?? '');
      const end = bytes.indexOf('\n');
      const { sum, ...rest } = JSON.parse(bytes.toString('utf8', 0, end));
      const body = bytes.subarray(end + 1);
      return sum === digest(body) ? { ...rest, body } : undefined;
    } catch {
      return undefined;
    }
  }

  keep(answer: Answer): void {
    this.memory.set(this.#name, answer);
    if (this.#file === undefined) return;
    const { body, ...rest } = answer;
    const draft = `${this.#file}.${randomUUID()}`;
    try {
      mkdirSync(dirname(draft), { recursive: true });
      writeFileSync(draft, Buffer.concat([Buffer.from(`${JSON.stringify({ ...rest, sum: digest(body) })}\n`), body]));
      renameSync(draft, this.#file);
    } catch {
      // A cache that cannot be written costs only the fallback of a later process.
      if (existsSync(draft)) rmSync(draft);
    }
  }
}
