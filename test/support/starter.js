import assert from 'node:assert/strict';
import { Project } from './project.js';
import V8_FLAGS from './v8-flags.cjs';

/** A project as `brocsmith init` writes it. */
export class Starter extends Project {
  static async create(...flags) {
    const project = new Starter();
    assert.equal((await project.cli(['init', ...flags])).code, 0);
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
