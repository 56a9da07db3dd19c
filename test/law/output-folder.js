/** An output folder in which somebody else is at work too, and what it must hold after each build. */
import assert from 'node:assert/strict';
import { posix } from 'node:path';
import fc from 'fast-check';

/** A file of one's own beside the built ones, over one of them, or where one is about to come; or one is deleted. */
export const intrusions = fc.oneof(
  { weight: 3, arbitrary: fc.constant([]) },
  fc.array(fc.record({ kind: fc.constantFrom('beside', 'over', 'going', 'coming', 'delete'), choice: fc.nat(999) }), {
    minLength: 1,
    maxLength: 2,
  }),
);

const collides = (a, b) => a.startsWith(`${b}/`) || b.startsWith(`${a}/`);

export class OutputFolder {
  /** The files of the last build that succeeded. */
  #built = {};
  /** What others have put there, by path. No two texts are alike. */
  #foreign = new Map();
  #count = 0;
  #copied = [];
  #before;

  constructor(project) {
    this.project = project;
  }

  remove() {
    this.project.write({ dist: null });
    [this.#built, this.#foreign] = [{}, new Map()];
  }

  /** `coming` are the files of the next build, unless it is going to fail. Gives how many foreign files were put. */
  intrude(wanted, coming) {
    const [built, before] = [Object.keys(this.#built), this.#count];
    const candidates = {
      beside: built.map((path) => posix.join(path, '../mine.txt')),
      over: built,
      going: built.filter((path) => coming && !(path in coming)),
      coming: Object.keys(coming ?? {}).filter((path) => !(path in this.#built)),
      delete: built,
    };
    for (const { kind, choice } of wanted) {
      const path = candidates[kind][choice % candidates[kind].length];
      if (path === undefined || [...built, ...this.#foreign.keys()].some((other) => collides(path, other))) continue;
      if (kind === 'delete') this.#put(path, null);
      else this.#put(path, `Not from a build: ${this.#count++}.`);
    }
    // A build stops for a file that is in the way, which its owner then moves.
    for (const path of this.#foreign.keys()) {
      if (Object.keys(coming ?? {}).some((other) => collides(path, other))) this.#put(path, null);
    }
    this.#before = coming ? undefined : this.contents();
    return this.#count - before;
  }

  contents() {
    return this.project.contents('dist', 'latin1');
  }

  /** After a build that gave `files`, or failed. `warnings` are its messages about the output folder. */
  check(files, warnings) {
    if (!files) return assert.deepEqual(this.contents(), this.#before);
    const said = warnings.join('\n');
    const replaced = [...this.#foreign].filter(([path]) => path in files);
    const left = [...this.#foreign].filter(([path]) => !(path in files));
    const contents = this.contents();
    for (const [path, text] of left) assert.equal(contents[path], text, `The foreign file ${path} was lost.`);
    if (replaced.length > 0) {
      this.#copied.push(...replaced);
      const copies = Object.values(this.project.contents('.brocsmith', 'latin1'));
      for (const [path, text] of this.#copied)
        assert.ok(copies.includes(text), `The foreign bytes of ${path} were lost.`);
    }
    // A host's marker holds nothing of a page, so one that is left is not named.
    const named = [...replaced, ...left.filter(([path]) => path in this.#built && path !== '.nojekyll')];
    for (const [path] of named) assert.ok(said.includes(path), `No warning names ${path}.`);
    if (this.#foreign.size === 0) assert.doesNotMatch(said, /as a build wrote|no record/);
    assert.deepEqual(contents, { ...Object.fromEntries(left), ...files });
    [this.#built, this.#foreign] = [files, new Map(left)];
  }

  #put(path, text) {
    this.project.write({ [`dist/${path}`]: text });
    if (text === null) this.#foreign.delete(path);
    else this.#foreign.set(path, text);
  }
}
