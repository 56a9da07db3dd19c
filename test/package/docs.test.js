import assert from 'node:assert/strict';
import { join } from 'node:path';
import * as nodes from 'brocsmith/nodes';
import fs from 'fs-extra';
import { Project, page, ROOT } from '../support/project.js';

const PAGES = ['README.md', ...fs.readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);
const textOf = (page) => fs.readFileSync(join(ROOT, page), 'utf8');

/** The code blocks of a page, each with the file name in its first line or in the sentence before it, if there is one. */
function blocksOf(page) {
  return [...textOf(page).matchAll(/(?:^Write `(\S+)`.*\n\n)?^(`{3,})(\w*)\n([\s\S]*?)^\2$/gm)].map(
    ([, told, , language, code]) => ({
      language,
      code,
      name: told ?? /^\/\/ (\S+\.[cm]?[jt]s)$/m.exec(code.split('\n')[0])?.[1],
    }),
  );
}

/** A project in which brocsmith and all that it is developed with are installed. */
function installed(files) {
  const project = new Project({ 'package.json': '{ "type": "module" }', ...files });
  const modules = join(ROOT, 'node_modules');
  for (const name of fs.readdirSync(modules).filter((each) => !each.startsWith('.'))) {
    fs.ensureSymlinkSync(join(modules, name), project.path(`node_modules/${name}`), 'junction');
  }
  fs.ensureSymlinkSync(ROOT, project.path('node_modules/brocsmith'), 'junction');
  return project;
}

/** A busy machine may get a hint about speed, which --strict does not count. */
async function buildStrictly(project) {
  const { code, stderr } = await project.cli(['build', '--strict']);
  assert.equal(code, 0, stderr);
}

describe('the manual', () => {
  it('has examples that compile', async () => {
    const examples = {};
    for (const page of PAGES) {
      for (const [index, { language, code, name }] of blocksOf(page).entries()) {
        const path = `${page}/${name && !(`${page}/${name}` in examples) ? name : `${index}.${language}`}`;
        if (language === 'ts' || language === 'js') examples[path] = code;
      }
    }
    assert.ok(Object.keys(examples).length > 40);
    const compilerOptions = {
      strict: true,
      noEmit: true,
      module: 'preserve',
      moduleDetection: 'force',
      target: 'es2023',
      types: ['node'],
      allowJs: true,
      allowImportingTsExtensions: true,
      skipLibCheck: true,
    };
    const project = installed({
      ...examples,
      'tsconfig.json': JSON.stringify({ compilerOptions, files: Object.keys(examples) }),
    });
    const { code, stdout } = await project.node([join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc')]);
    assert.deepEqual([stdout, code], ['', 0]);
  });

  it('builds the blog of "Getting started" as it is written', async () => {
    const named = blocksOf('docs/getting-started.md').filter(({ name }) => name);
    const project = new Project(Object.fromEntries(named.map(({ name, code }) => [name, code])));
    await buildStrictly(project);
    assert.match(project.read('dist/index.html'), /<a href="\/posts\/low-tide\/">Low tide<\/a>/);
    assert.match(project.read('dist/posts/low-tide/index.html'), /March 4, 2026.*<strong>empties/s);
  });

  it("gives Jekyll's and Hugo's URLs as the page for their users says", async () => {
    const [{ code }] = blocksOf('docs/from-others.md');
    const project = new Project({
      'Brocfile.ts': code,
      'src/_posts/2026-03-04-low-tide.md': '',
      'src/_posts/2026-03-05-fog.md': page({ category: 'Weather' }),
      'src/_posts/2026-03-06-hidden.md': page({ published: false }),
      'src/_drafts/soon.md': '',
      'src/guide/_index.md': '',
    });
    await buildStrictly(project);
    assert.deepEqual(Object.keys(project.contents()), [
      '2026/03/04/low-tide.html',
      'guide/index.html',
      'weather/2026/03/05/fog.html',
    ]);
    const hugo = new Project({ 'src/a.html': page({ url: '/Old/place/', aliases: ['/older/'] }), 'src/b.html': '' });
    const { files } = await hugo.build(nodes.frontMatter('src').pipe(nodes.permalinks, ':url*').pipe(nodes.redirects));
    assert.deepEqual(Object.keys(files), ['Old/place/index.html', 'b/index.html', 'older/index.html']);
  });

  it('publishes what its table of bars says', async () => {
    const rows = [...textOf('docs/replacing-text.md').matchAll(/^\| `(.*\\\|.*?)` \| `(.*?)` \|/gm)];
    const [written, published] = [1, 2].map((cell) => rows.map((row) => row[cell].replaceAll('\\', '')).join('\n'));
    const project = new Project({ 'Brocfile.ts': blocksOf('docs/replacing-text.md')[0].code, 'src/a.md': written });
    await project.cli(['build']);
    assert.deepEqual([rows.length, project.read('dist/a.md')], [3, published]);
  });

  it('has no dead link', async () => {
    const project = new Project();
    for (const name of ['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', 'LICENSE', 'docs'])
      fs.copySync(join(ROOT, name), project.path(name));
    const { files } = await project.build(
      nodes.markdown('.').pipe(nodes.links).pipe(nodes.checkLinks, { strict: true }),
    );
    assert.match(files['README.html'], /href="[^"]*docs\/api\.html"/);
  });

  it('lists every page in the README, and every node in its index', () => {
    assert.deepEqual(
      PAGES.slice(1).filter((page) => !textOf('README.md').includes(`(${page})`)),
      ['docs/SUMMARY.md'],
    );
    assert.deepEqual(
      Object.keys(nodes).filter((name) => !textOf('docs/nodes.md').includes(`\`${name}\``)),
      [],
    );
  });
});
