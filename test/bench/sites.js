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
function init(folder, tools, ...flags) {
  const isPost = (name) => name.startsWith('post-');
  for (const [inner, stays] of [
    ['.', (name) => ['src', 'bench.json', 'node_modules'].includes(name)],
    ['src', (name) => name === 'blog'],
    ['src/blog', isPost],
  ]) {
    for (const name of fs.readdirSync(join(folder, inner))) if (!stays(name)) fs.removeSync(join(folder, inner, name));
  }
  run([process.execPath, tools.bin, 'init', ...flags], folder);
  const { dependencies, devDependencies } = fs.readJsonSync(join(folder, 'package.json'));
  const others = Object.entries({ ...dependencies, ...devDependencies }).filter(([name]) => name !== 'brocsmith');
  if (others.length > 0) tools.npm(['install', '--prefer-offline', ...others.map((pair) => pair.join('@'))]);
}

/** The docs starter with the posts as its only pages, in chapters of fifty. */
function addBook(folder, tools) {
  init(folder, tools, '--template', 'docs');
  const src = join(folder, 'src');
  for (const name of fs.readdirSync(src)) if (name !== 'blog') fs.removeSync(join(src, name));
  const summary = fs.readdirSync(join(src, 'blog')).map((_, post) => {
    const [, title] = /^title: (.*)$/m.exec(fs.readFileSync(join(src, `blog/post-${post}.md`), 'utf8'));
    return `${post % 50 ? '  ' : ''}- [${title}](blog/post-${post}.md)\n`;
  });
  fs.writeFileSync(join(src, 'SUMMARY.md'), summary.join(''));
}

function addStarter(folder, tools) {
  init(folder, tools);
  // A user who edits a theme's layout has a copy of it.
  run([process.execPath, tools.bin, 'eject', 'layouts/base.hbs'], folder);
  // The posts link to example.com, and those links would count as the site's own. Cards have a row of their own.
  const brocfile = fs.readFileSync(join(folder, 'Brocfile.ts'), 'utf8');
  assert.ok(brocfile.includes("'https://example.com/'"), "The starter's address is not where it was.");
  fs.writeFileSync(
    join(folder, 'Brocfile.ts'),
    brocfile.replace("'https://example.com/'", "'https://example.org/',\n  cards: false"),
  );
}

/** The prose may differ from that of the run before. */
function withRealBodies(kind) {
  const always = (folder, tools) => {
    run([process.execPath, join(KIT, 'real-bodies.mjs'), join(folder, 'src', kind.section ?? 'posts'), tools.prose]);
    kind.always(folder, tools);
  };
  return { ...kind, always };
}

const FULL = {
  layout: 'layouts/base.njk',
  once(folder, posts) {
    writePostsOnly(folder, posts);
    fs.writeFileSync(join(folder, 'src', 'index.md'), '---\ntitle: Bench\nlayout: list\npaginate: posts\n---\n');
  },
  always: (folder) => fs.copySync(join(KIT, 'full'), folder),
};

const STARTER = {
  section: 'blog',
  layout: 'theme/layouts/base.hbs',
  flags: ['--dev'],
  once(folder, posts) {
    writePostsOnly(folder, posts);
    fs.renameSync(join(folder, 'src', 'posts'), join(folder, 'src', 'blog'));
  },
  always: addStarter,
};

function addHighlighting(folder) {
  FULL.always(folder);
  const config = join(folder, 'hugo.toml');
  fs.writeFileSync(config, fs.readFileSync(config, 'utf8').replace('codeFences = false', 'codeFences = true'));
}

/**
 * `once` writes what a later run can use again, and `always` the rest. `section` is the folder of the posts, `layout` the
 * base layout, and `flags` those of `brocsmith build`.
 */
const KINDS = {
  bare: { once: writeBlog, always: (folder) => fs.writeFileSync(join(folder, 'Brocfile.ts'), BLOG_BROCFILE) },
  pipeline: {
    once: writePosts,
    always: (folder) => fs.copySync(join(KIT, 'pipeline.ts'), join(folder, 'Brocfile.ts')),
  },
  full: FULL,
  starter: STARTER,
  book: { ...STARTER, always: addBook },
  real: withRealBodies(FULL),
  highlighted: withRealBodies({ ...FULL, always: addHighlighting }),
  published: withRealBodies({ ...STARTER, flags: ['--prod'] }),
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
    const { once, always, section = 'posts', layout, flags = [] } = KINDS[kind];
    Object.assign(this, { tools, kind, posts, section, layout, flags, folder: join(tools.folder, `${name}-${posts}`) });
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

  /** Changes the text of a file, which may be new. Gives the time of the save. */
  edit(name, change) {
    const original = fs.existsSync(this.path(name)) ? this.read(name) : null;
    fs.writeJsonSync(this.#originals, { [name]: original, ...fs.readJsonSync(this.#originals) });
    this.#isBuilt = false;
    const saved = performance.now();
    fs.writeFileSync(this.path(name), change(original ?? ''));
    return saved;
  }

  append(name, text) {
    this.edit(name, (original) => original + text);
  }

  undoEdits() {
    for (const [name, text] of Object.entries(fs.readJsonSync(this.#originals))) {
      if (text === null) fs.removeSync(this.path(name));
      else fs.writeFileSync(this.path(name), text);
      this.#isBuilt = false;
    }
    fs.writeJsonSync(this.#originals, {});
  }

  clean() {
    for (const name of ['dist', '.brocsmith']) fs.removeSync(this.path(name));
    this.#isBuilt = false;
  }

  /** Measures a build. The first is checked, against the peers that have built the site by then. */
  build(command = [...this.tools.build, ...this.flags]) {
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
    for (const name of [`out-${peer.toLowerCase()}`, ...(peer === 'Astro' ? ['astro/.astro'] : [])])
      fs.removeSync(this.path(name));
    this.#unchecked.add(peer);
    return measure(this.tools.commandOf(peer, this.folder), this.folder);
  }
}
