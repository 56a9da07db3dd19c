import assert from 'node:assert/strict';
import { brotliDecompressSync } from 'node:zlib';
import fs from 'fs-extra';
import { Project } from './project.js';
import V8_FLAGS from './v8-flags.cjs';

/** A project as `brocsmith init` writes it. */
export class Starter extends Project {
  static async create(...flags) {
    const project = new Starter();
    assert.equal((await project.cli(['init', ...flags])).code, 0);
    return project;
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

  /** A build of this size is over before any optimised code pays. */
  node(args, env) {
    return super.node([...V8_FLAGS, '--no-opt', '--single-threaded-gc', ...args], env);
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
