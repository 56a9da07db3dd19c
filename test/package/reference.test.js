// The manual names all that the package has, and the package has all that the manual names.
import assert from 'node:assert/strict';
import { join, posix } from 'node:path';
import * as engine from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import fs from 'fs-extra';
import { COMMANDS, COMMON_FLAGS } from '../../build/lib/cli/commands.js';
import { BUILT_IN } from '../../build/nodes/shared/templates/helpers/index.js';
import { failure, ROOT } from '../support/project.js';

const read = (path) => fs.readFileSync(join(ROOT, path), 'utf8');
const prose = (page) => read(page).replace(/^```.*?^```$/gms, '');
const codeIn = (text) => [...text.matchAll(/`([^`\n]+)`/g)].map(([, code]) => code);
const namesIn = (text) => codeIn(text).flatMap((code) => code.match(/[\w-]+/g) ?? []);
const rowsIn = (text) => text.match(/^\|.*/gm) ?? [];
const firstCellsIn = (text) => rowsIn(text).map((row) => row.split('|')[1]);
const without = (names, known) => names.filter((name) => !known.includes(name));

/** What stands under the heading of that name, or else the whole page. */
function sectionOf(page, name) {
  const heading = new RegExp(`^(##+) \`?${name}(?:\\(\\))?\`?\n`, 'm').exec(prose(page));
  if (!heading) return prose(page);
  return prose(page)
    .slice(heading.index + heading[0].length)
    .split(new RegExp(`^#{2,${heading[1].length}} `, 'm'))[0];
}

/** The page that the list of nodes leads to. */
const pageOf = (name) => `docs/${new RegExp(`\`${name}\`[^\\]]*\\]\\(([\\w.-]+)`).exec(read('docs/nodes.md'))[1]}`;

/** A name that is near none of the right ones gets them all listed. */
async function optionsOf(call) {
  const { reason } = await failure((async () => call({ qqqqqqqqqqqqqqqq: 1 }))());
  const [, listed] = /no option "q+"\.(?: The options are (.*)\.)?$/.exec(reason) ?? assert.fail(reason);
  return listed?.split(', ') ?? [];
}

const FEATURES = { ...nodes };
const WITHOUT_OPTIONS = ['branch', 'ignore', 'metadata'];
const CALLS = {
  collections: (posts) => nodes.collections([], { posts }),
  editHtml: (options) => nodes.editHtml([], () => {}, options),
  fileMetadata: (rule) => nodes.fileMetadata([], [rule]),
  metalsmith: (options) => nodes.metalsmith([], [], options),
  remote: (options) => nodes.remote('http://127.0.0.1/a', options),
  sanity: nodes.sanity,
  toMetalsmith: (options) => nodes.toMetalsmith((pages) => pages, options),
};

/** Options within options, which may be named anywhere on their node's page. */
const NESTED = [
  ...['layers', 'validation'].map((key) => ['bundledComponents', (inner) => ({ [key]: inner })]),
  ...['gzip', 'brotli'].map((key) => ['gzip', (inner) => ({ [key]: inner })]),
  ['links', (external) => ({ external })],
  ['markdown', (highlight) => ({ highlight })],
  ...['file', 'var', 'replace', 'build'].map((type) => ['oneReplace', (rest) => ({ actions: [{ type, ...rest }] })]),
  ['permalinks', (linkset) => ({ linksets: [linkset] })],
  ...['slug', 'date'].map((key) => ['permalinks', (inner) => ({ [key]: inner })]),
  ['regexReplace', (options) => ({ subs: [], options })],
  ['regexReplace', (sub) => ({ subs: [sub] })],
  ['sanity', (serializers) => ({ projectId: 'a', dataset: 'b', serializers })],
  ['styles', (postcss) => ({ postcss })],
  ['substitute', (rule) => ({ substitutes: [rule] })],
  ['substitute', (store) => ({ substitutes: [{ pattern: 'a', store }] })],
];
const callOf = (name) => CALLS[name] ?? ((options) => FEATURES[name]([], options));

/** The table of `scripts` has one row for all that is handed to esbuild. */
const isEsbuilds = (name) => new RegExp(`^ +${name}\\?:`, 'm').test(read('node_modules/esbuild/lib/main.d.ts'));

describe('the reference', () => {
  it("has every option of every node in that node's table, and no other", async () => {
    const faults = [];
    for (const name of without(Object.keys(nodes), WITHOUT_OPTIONS)) {
      const options = await optionsOf(callOf(name));
      const [table = ''] = /^\| (Option|Key) \| Default \|.*(\n\|.*)+/m.exec(sectionOf(pageOf(name), name)) ?? [];
      // A row such as `subs[].search` is about a part of the option `subs`.
      const listed = firstCellsIn(table).flatMap((cell) => codeIn(cell).map((code) => /^\w+/.exec(code)[0]));
      for (const option of without(options, listed))
        if (name !== 'scripts' || !isEsbuilds(option)) faults.push(`${name} lacks ${option}`);
      for (const option of without(listed, options)) faults.push(`${name} has no ${option}`);
    }
    assert.deepEqual(faults, []);
  });

  it('names every option within an option', async () => {
    for (const [name, around] of NESTED) {
      const options = await optionsOf((inner) => callOf(name)(around(inner)));
      assert.notDeepEqual(options, []);
      assert.deepEqual([name, without(options, namesIn(prose(pageOf(name))))], [name, []]);
    }
  });

  it('has every export of the engine, its options, and every member of ctx', async () => {
    const exported = [...read('build/lib/index.d.ts').matchAll(/\{(.*?)\}/gs)].flatMap(([, list]) =>
      list.replace(/\btype | as default/g, '').match(/\w+/g),
    );
    assert.deepEqual(without(Object.keys(engine), exported), ['default']);
    let members;
    await engine.buildTree(
      engine.metal([], (_files, ctx) => {
        members = Object.keys(ctx);
      }),
    );
    const calls = [
      (options) => engine.metal([], () => {}, options),
      (options) => engine.merge([], options),
      (options) => engine.source('src', options),
      (options) => engine.buildTree([], options),
    ];
    const options = (await Promise.all(calls.map(optionsOf))).flat();
    assert.deepEqual(without([...exported, ...members, ...options], namesIn(prose('docs/api.md'))), []);
    const ofServe = namesIn(firstCellsIn(sectionOf('docs/server.md', 'In a program')).join());
    assert.deepEqual(without(await optionsOf((given) => engine.serve([], given)), ofServe), []);
  });

  it('has every flag under its command, and every helper', () => {
    for (const [name, { flags }] of Object.entries({ 'For every command': { flags: COMMON_FLAGS }, ...COMMANDS })) {
      const typed = Object.keys(flags).map((flag) => `--${flag}`);
      assert.deepEqual([name, without(typed, namesIn(sectionOf('docs/command-line.md', name)))], [name, []]);
    }
    const listed = namesIn(firstCellsIn(sectionOf('docs/templates.md', 'Built-in helpers')).join());
    assert.deepEqual(without(Object.keys(BUILT_IN), listed), []);
  });

  it('cites only files that are in the package, but where it speaks of a checkout', () => {
    const { files, scripts } = JSON.parse(read('package.json'));
    const isPacked = (path) => [...files, 'README.md', 'LICENSE'].some((top) => `${path}/`.startsWith(`${top}/`));
    const faults = [];
    for (const page of ['README.md', ...fs.readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]) {
      if (!page.endsWith('.md')) continue;
      for (const paragraph of prose(page).split('\n\n')) {
        // These two pages are about work in a checkout throughout.
        const mayLeave = /checkout|clone/.test(paragraph) || /architecture|performance/.test(page);
        const links = [...paragraph.replace(/`.*?`/g, '').matchAll(/\]\((?!\w+:)([^)#]+)/g)];
        const paths = [
          ...links.map(([, path]) => posix.join(posix.dirname(page), path)),
          ...codeIn(paragraph).flatMap((code) => /^(fixtures|test|nodes|\.ci)\/[\w./-]*$/.exec(code)?.[0] ?? []),
        ];
        for (const path of paths)
          if (!fs.existsSync(join(ROOT, path)) || !(isPacked(path) || mayLeave)) faults.push(`${page}: ${path}`);
        for (const [, script] of paragraph.matchAll(/`npm run ([\w-]+)/g))
          if (!(script in scripts) || !(script === 'build' || mayLeave)) faults.push(`${page}: npm run ${script}`);
      }
    }
    assert.deepEqual(faults, []);
  });
});
