// The sites that are built. All have the same posts, and are made once in a scratch folder.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import fs from 'fs-extra';
import { BLOG_BROCFILE } from '../support/blog.js';
import { measure, run } from './measure.js';
import { checkPages } from './same-pages.js';
import { KIT } from './tools.js';

const writePosts = (folder, posts) => run([process.execPath, join(KIT, 'make-blog.mjs'), folder, String(posts)]);

function writeBlog(folder, posts) {
  writePosts(folder, posts);
  run(['bash', join(KIT, 'peers', 'prepare.sh'), folder]);
}

/** For sites whose layouts are not Handlebars files of the blog's. */
function writePostsOnly(folder, posts) {
  writePosts(folder, posts);
  for (const name of ['layouts', 'src/index.md']) fs.removeSync(join(folder, name));
  for (const name of fs.readdirSync(join(folder, 'src', 'posts'))) {
    const file = join(folder, 'src', 'posts', name);
    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(/^layout: post\.hbs$/m, 'layout: post'));
  }
}

/** What `brocsmith init` writes, around the posts. It is of the version that is measured, so it is made anew. */
function addStarter(folder, tools) {
  const isPost = (name) => name.startsWith('post-');
  for (const [inner, stays] of [
    ['.', (name) => name === 'src' || name === 'bench.json'],
    ['src', (name) => name === 'blog'],
    ['src/blog', isPost],
  ]) {
    for (const name of fs.readdirSync(join(folder, inner))) if (!stays(name)) fs.removeSync(join(folder, inner, name));
  }
  run([process.execPath, tools.bin, 'init'], folder);
  const { dependencies, devDependencies } = fs.readJsonSync(join(folder, 'package.json'));
  const others = Object.entries({ ...dependencies, ...devDependencies }).filter(([name]) => name !== 'brocsmith');
  if (others.length > 0) tools.npm(['install', '--prefer-offline', ...others.map((pair) => pair.join('@'))]);
  // The posts link to example.com, and those links would count as the site's own. Cards have a row of their own.
  const brocfile = fs.readFileSync(join(folder, 'Brocfile.ts'), 'utf8');
  assert.ok(brocfile.includes("'https://example.com/'"), "The starter's address is not where it was.");
  fs.writeFileSync(
    join(folder, 'Brocfile.ts'),
    brocfile.replace("'https://example.com/'", "'https://example.org/',\n  cards: false"),
  );
}

/** `once` writes what a later run can use again, and `always` the rest. `section` is the folder of the posts. */
const KINDS = {
  bare: { once: writeBlog, always: (folder) => fs.writeFileSync(join(folder, 'Brocfile.ts'), BLOG_BROCFILE) },
  pipeline: {
    once: writePosts,
    always: (folder) => fs.copySync(join(KIT, 'pipeline.ts'), join(folder, 'Brocfile.ts')),
  },
  full: {
    once(folder, posts) {
      writePostsOnly(folder, posts);
      fs.writeFileSync(join(folder, 'src', 'index.md'), '---\ntitle: Bench\nlayout: list\npaginate: posts\n---\n');
    },
    always: (folder) => fs.copySync(join(KIT, 'full'), folder),
  },
  starter: {
    section: 'blog',
    once(folder, posts) {
      writePostsOnly(folder, posts);
      fs.renameSync(join(folder, 'src', 'posts'), join(folder, 'src', 'blog'));
    },
    always: addStarter,
  },
};

export class Site {
  /** Whether the output and the cache are those of the sources as they are. */
  #isBuilt = false;
  /** The peers whose output has yet to be compared with ours. */
  #unchecked = new Set();
  #isChecked = false;
  /** What edited files held before. It is on disk, so that a run that was stopped spoils no later one. */
  #originals;

  constructor(tools, kind, posts, name = kind) {
    const { once, always, section = 'posts' } = KINDS[kind];
    Object.assign(this, { tools, kind, posts, section, folder: join(tools.folder, `${name}-${posts}`) });
    this.#originals = this.path('bench.json');
    if (!fs.existsSync(this.#originals)) {
      fs.removeSync(this.folder);
      once(this.folder, posts);
      fs.writeJsonSync(this.#originals, {});
    }
    this.undoEdits();
    always(this.folder, tools);
    this.clean();
  }

  path(name) {
    return join(this.folder, name);
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  /** Adds `text` to a file, which may be new. */
  append(name, text) {
    const original = fs.existsSync(this.path(name)) ? this.read(name) : null;
    fs.writeJsonSync(this.#originals, { [name]: original, ...fs.readJsonSync(this.#originals) });
    fs.appendFileSync(this.path(name), text);
    this.#isBuilt = false;
  }

  undoEdits() {
    for (const [name, text] of Object.entries(fs.readJsonSync(this.#originals))) {
      if (text === null) fs.removeSync(this.path(name));
      else fs.writeFileSync(this.path(name), text);
      this.#isBuilt = false;
    }
    fs.writeJsonSync(this.#originals, {});
  }

  /** For when something else has edited the sources or used the cache. */
  forget() {
    this.#isBuilt = false;
  }

  clean() {
    for (const name of ['dist', '.brocsmith']) fs.removeSync(this.path(name));
    this.#isBuilt = false;
  }

  /** Measures a build. The first is checked, against the peers that have built the site by then. */
  build(command = this.tools.build) {
    const result = measure(command, this.folder);
    if (!this.#isChecked) checkPages(this, [...this.#unchecked]);
    this.#isBuilt = this.#isChecked = true;
    return { ...result, written: Number(/ (\d+) written/.exec(result.stdout)[1]) };
  }

  /** Builds, unless that has been done. */
  built() {
    if (!this.#isBuilt) this.build();
    return this;
  }

  /** Measures the clean build of a peer, if it is installed. */
  buildWith(peer) {
    if (!this.tools.has(peer)) return undefined;
    fs.removeSync(this.path(`out-${peer.toLowerCase()}`));
    this.#unchecked.add(peer);
    return measure(this.tools.commandOf(peer, this.folder), this.folder);
  }
}
