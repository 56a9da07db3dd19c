import assert from 'node:assert/strict';
import { Project } from '../../support/project.js';
import { shareProcess } from '../../support/shared-process.js';
import { Starter } from '../../support/starter.js';

/** The names in the table of --verbose, whose order is by time, as `{ step: { part: {} } }`. */
async function outlineOf(project) {
  const { stdout, stderr } = await project.cli(['build', '--verbose']);
  assert.equal(stderr, '');
  const levels = [{}];
  for (const [, indent, name] of stdout.matchAll(/^( *)(\S.*?) +(?:ran|cached) /gm)) {
    const depth = indent.length / 2;
    assert.ok(!(name in levels[depth]), `${name} stands twice`);
    levels[depth + 1] = levels[depth][name] = {};
  }
  return levels[0];
}

describe('--verbose', () => {
  shareProcess();

  it("shows the steps of the starter's Brocfile, and no path of the package", async () => {
    const site = Starter.saved('site-0.2');
    const outline = await outlineOf(site);
    const piped = [...site.read('Brocfile.ts').matchAll(/\.pipe\((\w+)/g)].map(([, name]) => name);
    assert.deepEqual(Object.keys(outline).sort(), [...piped, 'merge', 'source public', 'source src'].sort());
    assert.deepEqual(outline.layouts, { layouts: {}, frontMatter: {}, 'source layouts': {} });
    assert.ok('source brocsmith/components' in outline.bundledComponents);
    assert.doesNotMatch((await site.cli(['graph'])).stdout, /source (\/|\w:|.*node_modules)/);
  });

  it('names the slowest pages and templates', async () => {
    const project = new Project({
      'Brocfile.js': `import { source } from 'brocsmith';
        import { frontMatter, layouts } from 'brocsmith/nodes';
        const dawdle = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2500);
        export default source('src').pipe(frontMatter).pipe(layouts, { default: 'quick.hbs', helpers: { dawdle } });`,
      'layouts/quick.hbs': '{{{contents}}}',
      'layouts/slow.hbs': '{{dawdle}}',
      'src/a.html': '',
      'src/b.html': '',
      'src/c.html': '---\nlayout: slow.hbs\n---\n',
    });
    const { stdout } = await project.cli(['build', '--verbose']);
    assert.match(stdout, /^slowest pages .*\nc\.html +layouts +\d/m);
    assert.match(stdout, /^slowest templates .*\nlayouts\/slow\.hbs +1 .*\nlayouts\/quick\.hbs +2 /m);
  });

  it("opens a user's own features, and only those that ran", async () => {
    const project = new Project({
      'src/a.md': 'a',
      'node_modules/theme/files/b.txt': '',
      'Brocfile.js': `import { branch, feature, merge, metal, onPurpose, source } from 'brocsmith';
        import { frontMatter, markdown } from 'brocsmith/nodes';
        const keep = (input, name) => metal(input, () => {}, { name, cacheKey: {} });
        const unnamed = (input) => metal(input, () => {}, { cacheKey: {} });
        const twice = feature((input) => keep(keep(input, 'first'), 'twice'));
        const pages = (input) => input.pipe(frontMatter).pipe(onPurpose(twice));
        const site = source('src').pipe(pages).pipe(unnamed).pipe(keep, 'named')
          .pipe(branch, '*.md', (some) => some.pipe(markdown, { shortcodes: false }))
          .pipe((input) => twice(input));
        export default merge([site, 'node_modules/theme/files']);`,
    });
    const closed = [
      'source src',
      'unnamed',
      'named',
      'branch *.md',
      'markdown',
      'rejoin',
      'source theme/files',
      'merge',
    ];
    const others = Object.fromEntries(closed.map((name) => [name, {}]));
    const twice = { first: {}, twice: {} };
    const markdown = { 'markdown scan': {}, markdown: {}, 'markdown paths': {} };
    assert.deepEqual(await outlineOf(project), { ...others, markdown, pages: { frontMatter: {}, twice }, twice });
    assert.deepEqual(await outlineOf(project), { ...others, pages: {}, twice: {} });
  });
});
