import assert from 'node:assert/strict';
import { brotliDecompressSync } from 'node:zlib';
import fs from 'fs-extra';
import { Project } from './project.js';
import V8_FLAGS from './v8-flags.cjs';

const warmStarters = new Map();

/** A project as `brocsmith init` writes it. */
export class Starter extends Project {
  /** A build of this size is over before any optimised code pays. */
  nodeFlags = [...V8_FLAGS, '--no-opt', '--single-threaded-gc'];

  static async create(...flags) {
    const project = new Starter();
    assert.equal((await project.cli(['init', ...flags])).code, 0);
    return project;
  }

  /**
   * The same, with the cache of a build with `mode`, such as `--dev`, and no output. That build is made once for all tests,
   * so that each pays only for what it changes.
   */
  static async warm(mode, ...flags) {
    const key = [mode, ...flags].join(' ');
    if (!warmStarters.has(key)) {
      const first = await Starter.create(...flags);
      await first.publish(mode);
      first.write({ dist: null, '.brocsmith/written': null });
      const files = Object.entries(first.contents('.', null)).filter(([path]) => !path.endsWith('/'));
      warmStarters.set(key, Object.fromEntries(files));
    }
    return new Starter(warmStarters.get(key));
  }

  /** A project as an earlier version wrote it: `site-0.1`, `site-0.2` or `docs-0.2`. */
  static saved(name) {
    const project = new Starter();
    const folder = project.cwd.replaceAll('\\', '/');
    const files = JSON.parse(
      brotliDecompressSync(fs.readFileSync(new URL(`../package/${name}.json.br`, import.meta.url))),
    );
    for (const [path, saved] of Object.entries(files))
      project.write({
        [path]: typeof saved === 'string' ? saved.replaceAll('<site>', folder) : Buffer.from(saved.base64, 'base64'),
      });
    return project;
  }

  /** Replaces text that must be in the file. */
  edit(name, from, to) {
    const edited = this.read(name).replace(from, to);
    assert.notEqual(edited, this.read(name), `${name} does not hold ${from}`);
    this.write({ [name]: edited });
  }

  /** Builds without a warning, and resolves to the output. */
  async publish(...flags) {
    const { code, stderr } = await this.cli(['build', ...flags]);
    assert.deepEqual({ code, stderr }, { code: 0, stderr: '' });
    return this.contents();
  }
}
