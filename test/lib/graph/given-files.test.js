import assert from 'node:assert/strict';
import { branch, buildTree, merge, metal } from 'brocsmith';
import { data, frontMatter, layouts, markdown, permalinks, scripts, styles } from 'brocsmith/nodes';
import { failure, Project, processed } from '../../support/project.js';

const PICTURE = Buffer.from([0x89, 0x50, 0, 0xff, 0xfe, 1]);

describe('an object of files as an input', () => {
  it('gives its text and bytes, as they were when the node was made', async () => {
    const given = { './b//c.txt': 'c', CNAME: 'a', 'a.png': Buffer.from(PICTURE), 'd.txt': Buffer.from('é') };
    const node = merge(given);
    given.CNAME = 'changed';
    given['a.png'].fill(0);
    const { files, bytes } = await buildTree(node);
    assert.deepEqual(Object.keys(files), ['CNAME', 'a.png', 'b/c.txt', 'd.txt']);
    assert.deepEqual([files.CNAME, bytes('a.png'), files['d.txt']], ['a', PICTURE, 'é']);
    assert.deepEqual((await buildTree(files)).bytes('a.png'), PICTURE);
    assert.deepEqual((await buildTree({})).files, {});
  });

  it('is taken in a list, by uses and by a branch', async () => {
    const uses = { extra: { end: '!' } };
    const joined = metal([{ a: '1' }, { b: '2' }], ({ a, b }, ctx) => ({ c: a + b + ctx.inputs.extra.files.end }), {
      uses,
    });
    assert.deepEqual((await buildTree(joined)).files, { c: '12!' });
    assert.deepEqual((await buildTree(branch({ a: '1', b: '2' }, 'a', () => ({ c: '3' })))).files, { b: '2', c: '3' });
  });

  it('builds the same site as folders do', async () => {
    const folders = {
      src: {
        'a.md': '\ufeff---\r\ntitle: A\r\nlayout: page.hbs\r\n---\r\n# Hi\r\n',
        'b.md': Buffer.from('\ufeff# Wide', 'utf16le'),
        'main.scss': '@use "part"; a { b { color: part.$red } }',
        '_part.scss': '$red: red;',
        'main.ts': 'import { n } from "./n.ts"; console.log(n);',
        'n.ts': 'export const n: number = 1;',
      },
      layouts: { 'page.hbs': '{{data.site.name}} {{title}} {{{contents}}}' },
      data: { 'site.json': '{ "name": "N" }' },
    };
    const site = (inputs) =>
      frontMatter(inputs.src)
        .pipe(data, { directory: inputs.data })
        .pipe(markdown)
        .pipe(permalinks)
        .pipe(layouts, { directory: inputs.layouts })
        .pipe(styles, { entries: ['main.scss'], minify: true })
        .pipe(scripts, { entries: ['main.ts'], minify: true });
    const project = new Project();
    for (const [folder, files] of Object.entries(folders))
      for (const [path, contents] of Object.entries(files)) project.write({ [`${folder}/${path}`]: contents });
    const { files } = await buildTree(site(folders), { cwd: new Project().cwd });
    assert.match(files['a/index.html'], /^N A <h1/);
    assert.deepEqual(files, (await project.build(site({ src: 'src', layouts: 'layouts', data: 'data' }))).files);
  });

  it('has only the files that differ redone from a cache', async () => {
    const options = { cwd: new Project().cwd, cacheDir: 'cache' };
    await buildTree(markdown({ 'a.md': 'a', 'b.md': 'b', 'c.md': 'c' }), options);
    const result = await buildTree(markdown({ 'a.md': 'a', 'b.md': 'new' }), options);
    assert.deepEqual(result.files, { 'a.html': '<p>a</p>\n', 'b.html': '<p>new</p>\n' });
    assert.equal(processed(result).markdown, 1);
  });

  it('names the file of an error', async () => {
    const error = await failure(buildTree(frontMatter({ 'a.md': '---\na: 1\na: 2\n---\n' })));
    assert.deepEqual([error.path, error.line], ['a.md', 3]);
  });

  it('refuses a wrong path, wrong contents, and options in its place', () => {
    assert.throws(() => markdown({ '../a.md': '' }), /leaves the tree/);
    assert.throws(() => markdown({ 'a.md': '', './a.md': '' }), /"a\.md" is given twice/);
    assert.throws(() => markdown({ 'a.md': { contents: '' } }), /In this object, "a\.md" is \{ contents: '' \}/);
    assert.throws(() => markdown({ gfm: true }), /write \.pipe\(markdown, options\)/);
    assert.throws(
      () => layouts({ directory: 'layouts' }),
      /"directory" looks like an option.*\.pipe\(layouts, options\)/,
    );
    markdown({ './CNAME': 'example.com' });
    assert.throws(() => data([], { directory: { title: 'Notes' } }), /"directory" must be a path, a node or/);
  });

  it('is what a Brocfile may export, but settings are not', async () => {
    const project = new Project({ 'Brocfile.mjs': "export default { 'a.txt': 'a' };" });
    await project.cli(['build']);
    project.write({ 'Brocfile.mjs': "export default { source: 'src' };" });
    assert.match((await project.cli(['build'])).stderr, /The default export must be/);
    assert.equal(project.read('dist/a.txt'), 'a');
  });
});
