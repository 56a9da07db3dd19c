import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { hashFile } from '../disk/source-file.js';
import { STATE_FOLDER } from '../disk/state-folder.js';
import { hash, hashAll } from '../tree/hash.js';
import { isWithin, relativeTo } from '../tree/path.js';

/** Of a file's bytes, of what is at a path and where it leads, or of the names in a folder that have an ending. */
export type Question = 'text' | 'place' | `list ${string}`;

/** The answer is empty if nothing was there. */
export type Fact = [question: Question, path: string, answer: string];

/** No look at the disk gives this answer. */
const UNKNOWN = '?';

function listOf(folder: string, ending: string): string {
  const names = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.name !== STATE_FOLDER && (!entry.isFile() || entry.name.endsWith(ending)))
    .map(({ name }) => name);
  return hash(names.sort().join('/'));
}

function ask(question: Question, path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return '';
    if (question === 'place') return `${stats.isDirectory() ? 'folder' : 'file'} ${realpathSync.native(path)}`;
    // To read a pipe would take what it holds from the code that wants it.
    if (question === 'text') return stats.isFile() ? hashFile(path) : '';
    return listOf(path, question.slice('list '.length));
  } catch {
    return '';
  }
}

/**
 * What the disk said while some code was found and read. One account gives the code's version, tells whether it must be
 * compiled or loaded again, and names the places to watch. The first answer to a question stands, as the code was made of it.
 */
export class Account {
  readonly #facts = new Map<string, Fact>();

  constructor(facts: Iterable<Fact> = []) {
    this.add(facts);
  }

  get facts(): Fact[] {
    return [...this.#facts.values()];
  }

  add(facts: Iterable<Fact>): void {
    for (const fact of facts) if (!this.has(fact[0], fact[1])) this.#facts.set(`${fact[0]}\0${fact[1]}`, fact);
  }

  has(question: Question, path: string): boolean {
    return this.#facts.has(`${question}\0${path}`);
  }

  note(question: Question, path: string): string {
    if (!this.has(question, path)) this.add([[question, path, ask(question, path)]]);
    return (this.#facts.get(`${question}\0${path}`) as Fact)[2];
  }

  /** The real path of the file at `path`, if there is one. */
  findFile(path: string): string | undefined {
    return /^file (.*)/s.exec(this.note('place', path))?.[1];
  }

  /** The bytes of a file, which are then exactly those that the account stands for. */
  read(path: string): Buffer {
    const bytes = readFileSync(path);
    const answer = hash(bytes);
    this.add([['text', path, answer]]);
    if (this.note('text', path) !== answer) this.doubt(path);
    return bytes;
  }

  /** Says that nobody knows which state of `path` was used. */
  doubt(path: string): void {
    this.#facts.set(`text\0${path}`, ['text', path, UNKNOWN]);
  }

  forget(path: string): void {
    for (const question of ['text', 'place']) this.#facts.delete(`${question}\0${path}`);
  }

  /** The paths for which the disk now gives another answer. */
  changed(): string[] {
    return this.facts.filter(([question, path, answer]) => ask(question, path) !== answer).map(([, path]) => path);
  }

  /** A hash of all that was found, which stays the same when the folder `base` moves. Nothing if any of it is in doubt. */
  version(base: string): string | undefined {
    const lines: string[] = [];
    for (const [question, path, answer] of this.#facts.values()) {
      if (answer === UNKNOWN) return undefined;
      if (answer === '' || (question === 'place' && !isWithin(base, path))) continue;
      const name = relativeTo(base, path).replace(/^(.*\/)?node_modules\//, '/');
      lines.push(`${question} ${name} ${question === 'place' ? answer.split(' ', 1) : answer}\0`);
    }
    return hashAll(lines.sort());
  }

  /** The paths for one who compares only the contents of files and the names in folders. */
  get dependencies(): string[] {
    const { facts } = this;
    const texts = facts.filter(([question]) => question === 'text').map(([, path]) => path);
    const paths = facts.flatMap(([question, path, answer]) => {
      if (question !== 'place') return [path];
      if (answer.startsWith('folder ')) return [];
      const real = answer.slice('file '.length);
      if (real === '' || real === path) return [path];
      // A link may be turned to a folder where this file is the same and its neighbours are not.
      const neighbours = texts.filter((text) => isWithin(dirname(real), text));
      return [path, ...neighbours.map((text) => join(dirname(path), relative(dirname(real), text)))];
    });
    return [...new Set(paths)].sort();
  }
}
