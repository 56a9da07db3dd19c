import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { checkLinks, fingerprint, frontMatter, markdown, scripts } from 'brocsmith/nodes';
import { blog } from 'brocsmith/themes';
import { Project } from '../support/project.js';

const old = (text) => Buffer.from(text, 'latin1');

describe('files in Windows-1252', () => {
  it('are copied by a theme if they are no pages, and pages are read by its option', async () => {
    const attached = {
      'prices.csv': old('café,photo.png'),
      'old.js': old('/* © */'),
      'old.xml': old('<a>é</a>'),
      'old.svg': old('<svg width="1" height="1"><!-- é --></svg>'),
    };
    const project = new Project({
      ...Object.fromEntries(Object.entries(attached).map(([path, bytes]) => [`public/${path}`, bytes])),
      'src/index.md': old('---\ntitle: Thé\n---\nCrème ![Old](/old.svg)'),
      'src/draft.md': '---\ndraft: true\n---\n![](photo.png)',
      'src/photo.png': '\0',
    });
    const options = { url: 'https://example.org', cards: false, highlight: false, search: false };
    await assert.rejects(project.build(blog(options)), { path: 'src/index.md', line: 2 });
    const result = await project.build(blog({ ...options, encoding: 'windows-1252' }));
    assert.match(result.files['index.html'], /Thé.*Crème/s);
    for (const [path, bytes] of Object.entries(attached)) {
      const name = Object.keys(result.files).find((each) => each.replace(/\.[\da-f]+\./, '.') === path);
      assert.deepEqual(result.bytes(name), bytes);
    }
  });

  it('stop a node that would have to write them anew', async () => {
    const files = { 'src/a.css': old('/* © */ a { background: url(a.png) }'), 'src/a.png': '\0' };
    await assert.rejects(new Project(files).build(fingerprint('src')), { path: 'src/a.css', line: 1 });
  });

  it('have their warnings at the true line once they are converted', async () => {
    const project = new Project({ 'src/a.md': old('---\ntitle: A\n---\nThé\n\n[Crème](gone.html)\n') });
    const pages = source('src', { encoding: 'windows-1252' }).pipe(frontMatter).pipe(markdown);
    const { warnings } = await project.build(pages.pipe(checkLinks));
    assert.deepEqual(
      warnings.map(({ path, line }) => [path, line]),
      [['src/a.md', 6]],
    );
  });

  it('stop a script that imports one as text', async () => {
    const project = new Project({ 'src/a.js': 'import text from "./a.txt"; alert(text)', 'src/a.txt': old('a\né') });
    await assert.rejects(project.build(scripts('src')), { path: 'src/a.txt', line: 2 });
  });

  it('are bundled from a package, which the user cannot save anew', async () => {
    const project = new Project({ 'src/a.js': 'import "old"', 'node_modules/old/index.js': old('// ©\nalert(1)') });
    assert.match((await project.build(scripts('src'))).files['a.js'], /alert\(1\)/);
  });

  for (const [path, files] of [
    ['Brocfile.ts', {}],
    ['site.json', { 'Brocfile.ts': 'import site from "./site.json"; export default site;' }],
    ['site.json', { 'Brocfile.cjs': 'module.exports = require("./site.json");' }],
    ['site.cjs', { 'Brocfile.cjs': 'module.exports = require("./site.cjs");' }],
  ])
    it(`stop the command as ${path}, from ${Object.keys(files)[0] ?? 'the start'}`, async () => {
      const { stderr } = await new Project({ ...files, [path]: old('\n"é"') }).cli(['build']);
      assert.match(stderr, new RegExp(`${path}:2[^]*not UTF-8`));
    });
});
