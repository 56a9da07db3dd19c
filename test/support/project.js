import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BuildError, buildTree, createBuilder } from 'brocsmith';
import fs from 'fs-extra';
import { sharedProcess } from './shared-process.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'build', 'lib', 'cli', 'bin.js');

const SPEED_HINT = /^hint .* took [\d.]+ s, and starts afresh in each process\..*\n/gm;

const cleanUps = [];

/** Runs `action` after the current test, before whatever was registered earlier. */
export function afterTest(action) {
  cleanUps.push(action);
}

export async function cleanUp() {
  while (cleanUps.length > 0) await cleanUps.pop()();
}

/** A scratch folder with files in it, removed after the test. */
export class Project {
  /** Whether a node is slow enough for a hint depends on how busy the machine is, so `stderr` leaves those out. */
  showsSpeedHints = false;
  /** What Node is given in each process that is started in the folder. */
  nodeFlags = [];

  constructor(files = {}) {
    this.cwd = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'brocsmith-test-')));
    afterTest(() => fs.removeSync(this.cwd));
    this.write(files);
  }

  path(name) {
    return join(this.cwd, name);
  }

  /** Writes each file; `null` removes it. */
  write(files) {
    for (const [name, contents] of Object.entries(files)) {
      if (contents === null) fs.removeSync(this.path(name));
      else fs.outputFileSync(this.path(name), contents);
    }
  }

  read(name, encoding = 'utf8') {
    return fs.readFileSync(this.path(name), encoding);
  }

  /** Everything below a folder by POSIX path. An empty folder is listed with a final slash. */
  contents(folder = 'dist', encoding = 'utf8') {
    const found = {};
    if (!fs.existsSync(this.path(folder))) return found;
    for (const name of fs.readdirSync(this.path(folder), { recursive: true }).sort()) {
      const [file, path] = [join(this.cwd, folder, name), name.split(sep).join('/')];
      if (!fs.statSync(file).isDirectory()) found[path] = fs.readFileSync(file, encoding);
      else if (fs.readdirSync(file).length === 0) found[`${path}/`] = '';
    }
    return found;
  }

  build(input, options) {
    return buildTree(input, { cwd: this.cwd, ...options });
  }

  /** A builder that is closed after the test. */
  builder(input, options) {
    const builder = createBuilder(input, { cwd: this.cwd, ...options });
    afterTest(() => builder.close());
    return builder;
  }

  /** Runs Node in the folder. Resolves to `{ code, stdout, stderr }`. */
  node(args, env = {}) {
    return new Promise((resolve) => {
      const options = { cwd: this.cwd, env: { ...process.env, ...env } };
      execFile(process.execPath, [...this.nodeFlags, ...args], options, (error, stdout, stderr) =>
        resolve(this.#shown({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr })),
      );
    });
  }

  /** Runs the command line in the folder, in a new process. */
  spawn(args, env) {
    return this.node([BIN, ...args], env);
  }

  /** The same, but in the suite's process if it has called `shareProcess`. */
  async cli(args, env) {
    const shared = sharedProcess();
    return shared && !env ? this.#shown(await shared.run(args, this.cwd)) : this.spawn(args, env);
  }

  #shown(result) {
    return this.showsSpeedHints ? result : { ...result, stderr: result.stderr.replace(SPEED_HINT, '') };
  }
}

/** The `BuildError` that a build rejects with. */
export async function failure(build) {
  const error = await build.then(
    () => assert.fail('The build did not fail.'),
    (reason) => reason,
  );
  assert.ok(error instanceof BuildError, error);
  return error;
}

/** How many files the nodes of each name worked on, leaving out sources and those that worked on none. */
export function processed({ nodes }) {
  const counts = {};
  for (const { name, processed } of nodes) {
    if (processed > 0 && !name.startsWith('source ')) counts[name] = (counts[name] ?? 0) + processed;
  }
  return counts;
}

/** Text with YAML front matter. Fields that are `undefined` are left out. */
export function page(fields, body = '') {
  const lines = Object.entries(fields).filter(([, value]) => value !== undefined);
  return `---\n${lines.map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`).join('')}---\n${body}`;
}
