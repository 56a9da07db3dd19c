import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { hashFile } from '../disk/source-file.js';
import { STATE_FOLDER } from '../disk/state-folder.js';
import { hash, hashAll } from '../tree/hash.js';
import { isWithin, relativeTo } from '../tree/path.js';

/**
 * What can be asked about a path: the hash of a file (`text`), whether a file or folder is there and its real path
 * (`place`), or the names in a folder that have an ending (`list .js`).
 */
export type Question = 'text' | 'place' | `list ${string}`;

/** A question about a path with the disk's answer, which is empty if nothing was there. */
export type Fact = [question: Question, path: string, answer: string];

/** The answer for a file that may have changed while it was in use. It equals no real answer. */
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
 * The state of every path that was consulted to find and read some code, also of paths where nothing was. It gives the
 * code's version, tells whether the code must be compiled or loaded again, and names the paths to watch. Only the first
 * answer to a question is kept, since that is the one that the code was made from.
 */
export class Snapshot {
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

  /** Asks the disk, unless the answer is recorded already. */
  note(question: Question, path: string): string {
    if (!this.has(question, path)) this.add([[question, path, ask(question, path)]]);
    return (this.#facts.get(`${question}\0${path}`) as Fact)[2];
  }

  /** The real path of the file at `path`, if there is one. */
  findFile(path: string): string | undefined {
    return /^file (.*)/s.exec(this.note('place', path))?.[1];
  }

  /** Reads a file and records its hash. If another hash was recorded earlier, its state becomes unknown. */
  read(path: string): Buffer {
    const bytes = readFileSync(path);
    const answer = hash(bytes);
    this.add([['text', path, answer]]);
    if (this.note('text', path) !== answer) this.markUnknown(path);
    return bytes;
  }

  /** Records that it is not known which contents of `path` were used, so that it always counts as changed. */
  markUnknown(path: string): void {
    this.#facts.set(`text\0${path}`, ['text', path, UNKNOWN]);
  }

  forget(path: string): void {
    for (const question of ['text', 'place']) this.#facts.delete(`${question}\0${path}`);
  }

  /** The paths for which the disk now gives another answer. */
  changed(): string[] {
    return this.facts.filter(([question, path, answer]) => ask(question, path) !== answer).map(([, path]) => path);
  }

  /** A hash of all that was found, which stays the same when the folder `base` moves. `undefined` if a file's state is unknown. */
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

  /** The paths to give to `ctx.dependOn`, which compares contents and listings but does not see where a link leads. */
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
