import assert from 'node:assert/strict';
import { frontMatter, oneReplace } from 'brocsmith/nodes';
import { Project, page, processed } from '../support/project.js';
import { problem } from '../support/templates.js';

const graph = (actions, options) => frontMatter('.').pipe(oneReplace, { actions, ...options });
const build = async (files, actions, options) => ({
  ...(await new Project(files).build(graph(actions, options))).files,
});
const FILE = { type: 'file' };
const PNG = Buffer.from([137, 80, 0, 255]);

describe('oneReplace', () => {
  describe('file', () => {
    it('stops inserts that double at its limit, and takes no time for those that stay empty', async () => {
      const doubling = (last, between) => ({
        ...Object.fromEntries(
          Array.from({ length: 40 }, (_, n) => [`${n}.txt`, `{#insert ${n + 1}.txt}${between}{#insert ${n + 1}.txt}`]),
        ),
        '40.txt': last,
      });
      assert.match(
        await problem(build(doubling('x', '\n'), [FILE])),
        /^\d+\.txt:2 Over 10000000 characters .* maxSize/,
      );
      const anywhere = { ...FILE, keyRegex: '{#insert (.*?)}' };
      assert.deepEqual(await build(doubling('', ''), [anywhere]), { '0.txt': '' });
      assert.match(await problem(build({ a: '{#insert b}', b: 'xyz' }, [{ ...FILE, maxSize: 2 }])), /^a:1 Over 2 /);
    });

    it('inserts at the start of a line, from the root, nested, and removes what it used', async () => {
      const files = {
        'deep/a.md': '{#insert parts/my one.txt}\nnot {#insert two.txt}',
        'parts/my one.txt': '$& $1\r\n{#insert /two.txt}',
        'two.txt': '2',
      };
      assert.deepEqual(await build(files, [FILE]), { 'deep/a.md': '$& $1\n2\nnot {#insert two.txt}' });
      assert.equal(Object.keys(await build(files, [{ ...FILE, removeFile: false }])).length, 3);
    });

    it('takes its own tag, and can ignore a missing file', async () => {
      const actions = [{ ...FILE, keyRegex: '@\\((.*?)\\)', ignoreMissing: true }];
      assert.deepEqual(await build({ 'a.md': '[@(b)@(constructor)]', b: 'B' }, actions), { 'a.md': '[B]' });
    });

    it('fails with page and line for a missing file, a binary one and a cycle', async () => {
      const failing = (tag, files) => problem(build({ 'a.md': page({ x: 1 }, `one\n${tag}`), ...files }, [FILE]));
      assert.match(
        await failing('{#insert nots.txt}', { 'notes.txt': '' }),
        /^a.md:5 There is no file "nots.txt".*Did you mean "notes.txt"/,
      );
      assert.match(await failing('{#insert ../a.md}'), /^a.md:5 There is no file/);
      assert.match(await failing('{#insert b.png}', { 'b.png': PNG }), /^a.md:5 "b.png" is not text/);
      assert.equal(
        await failing('{#insert b}', { b: '{#insert c}', c: '\n{#insert b}' }),
        'c:2 The files insert each other: a.md → b → c → b.',
      );
    });

    it('redoes the pages that insert a changed file, and gives back a file that is no longer inserted', async () => {
      const project = new Project({ 'a.md': '{#insert n}', 'b.md': 'b', n: '1', 'c.png': PNG });
      const builder = project.builder(graph([FILE]));
      assert.deepEqual((await builder.build()).bytes('c.png'), PNG);
      project.write({ n: '2' });
      const result = await builder.build();
      assert.deepEqual(
        [processed(result)['oneReplace file'], result.files['a.md'], { ...result.meta['a.md'] }],
        [2, '2', {}],
      );
      project.write({ 'a.md': 'a' });
      assert.equal((await builder.build()).files.n, '2');
    });
  });

  describe('var', () => {
    const VAR = { type: 'var', varValues: { one: 'Pear', two: '$& plum', zero: 0 } };

    it('takes front matter first, then varValues', async () => {
      const text =
        '---\none: Fig\nday: 2026-01-02\nby: { name: N }\ntags: [a, b]\n---\n{#var one} {#var two} {#var zero} {#var day} {#var by.name} {#var tags}';
      assert.deepEqual(await build({ 'a.md': text }, [VAR]), { 'a.md': 'Fig $& plum 0 2026-01-02 N a, b' });
    });

    it('fails with page and line for a missing variable, unless told to ignore it', async () => {
      const files = { 'a.md': page({ x: 1 }, '{#insert b}\n[{#var tow}]\n{#insert b}'), b: '\n\n' };
      assert.equal(
        await problem(build(files, [FILE, VAR])),
        'a.md:5 The variable "tow" is neither in the front matter nor in varValues. Did you mean "two"?',
      );
      assert.deepEqual(
        await build({ 'a.md': '[%toString%]' }, [{ ...VAR, keyRegex: '%(.*?)%', ignoreMissing: true }]),
        { 'a.md': '[]' },
      );
    });

    it("fills an inserted file with its page's values", async () => {
      assert.deepEqual(await build({ 'a.md': page({ own: 'A' }, '{#insert b}'), b: '{#var own}' }, [FILE, VAR]), {
        'a.md': 'A',
      });
    });
  });

  it('replaces patterns in the files that the filter selects', async () => {
    const actions = [
      { type: 'replace', fileFilter: '.md$', replacePatterns: { '{#img (.*?)}': '<img $1>', '^x$': 'y' } },
    ];
    const text = '{#img src=a} {#img src=b}\nx';
    const replaced = '<img src=a> <img src=b>\ny';
    assert.deepEqual(await build({ 'a.md': text, 'B.MD': text, 'c.txt': text }, actions), {
      'a.md': replaced,
      'B.MD': replaced,
      'c.txt': text,
    });
  });

  describe('build', () => {
    const BUILD = { type: 'build', outerBody: '<ul>{{innerBody}}</ul>', innerBody: '<a href="{{1}}">{{0}}</a>' };
    const banner = async (json, action = BUILD) => (await build({ 'a.md': `{#banner ${json}}` }, [action]))['a.md'];

    it('fills a row for each list or object, escaped', async () => {
      const expected = '<ul><a href="/a?b&amp;c">&lt;A&gt; $&amp;</a><a href="&quot;">{{1}}</a></ul>';
      const [one, two] = ['["<A> $&", "/a?b&c"]', '["{{1}}", "\\""]'];
      for (const json of [`[${one}, ${two}]`, `{"x": ${one}, "y": ${two}}`, `{"items": [${one}, ${two}]}`])
        assert.equal(await banner(json), expected);
      assert.equal(await banner('[{"name": "N", "n": 0}]', { type: 'build', innerBody: '{{name}}{{ n }}' }), 'N0');
      assert.equal(await banner('[]'), '<ul></ul>');
    });

    it('warns of a missing value, and fails on broken JSON', async () => {
      const { files, warnings } = await new Project({ 'a.md': '\n{#banner [["A"]]}' }).build(graph([BUILD]));
      assert.equal(files['a.md'], '\n<ul><a href="">A</a></ul>');
      assert.deepEqual(
        warnings.map(({ line, message }) => [line, message]),
        [[2, 'Row 1 of this tag has no text for {{1}}.']],
      );
      assert.match(await problem(build({ 'a.md': '\n\n{#banner [1,]}' }, [BUILD])), /^a.md:3 The JSON cannot be read/);
    });
  });

  it('runs actions by priority, so that a drawing is cleaned before it is inserted', async () => {
    const actions = [
      { priority: 10, type: 'file' },
      { priority: 20, type: 'var', varValues: { fruit: 'Pear' } },
      {
        priority: 1,
        type: 'replace',
        fileFilter: '.svg$',
        replacePatterns: { '<!--.*?-->': '', '<(([a-z]+)[^>]+)/>': '<$1></$2>' },
      },
      { priority: 5, type: 'replace', enabled: false, replacePatterns: { svg: 'never' } },
      { priority: 5, type: 'build', fileFilter: '.md$', tag: '^{#row (.*)}', innerBody: '{{0}}' },
    ];
    const files = {
      'a.md': '{#insert i.svg}\n{#row [["{#var fruit}"]]}\n<!-- kept -->',
      'i.svg': '<svg><!-- x --><path d="0"/></svg>',
    };
    assert.deepEqual(await build(files, actions), { 'a.md': '<svg><path d="0"></path></svg>\nPear\n<!-- kept -->' });
    assert.deepEqual(await build(files, actions, { enabled: false }), files);
  });

  it('prints what it changed with consoleLog', async () => {
    const project = new Project({
      'src/a.md': '{#var x}',
      'Brocfile.mjs': `import { oneReplace } from 'brocsmith/nodes';
        export default oneReplace('src', { consoleLog: true, actions: [{ type: 'var', varValues: { x: 1 } }] });`,
    });
    assert.match((await project.cli(['build'])).stdout, /actions\[0\] \(var\) changed a.md/);
  });

  it('refuses a wrong action by its place in the list', () => {
    assert.throws(() => graph([FILE, { type: 'vars' }]), /In actions\[1\].*Did you mean "var"/);
    assert.throws(() => graph([{ ...FILE, removeFiles: false }]), /In actions\[0\].*Did you mean "removeFile"/);
    assert.throws(() => graph([{ ...FILE, fileFilter: '*.md' }]), /actions\[0\].fileFilter, \/\*.md\/, is not a valid/);
    assert.throws(() => graph([{ ...FILE, keyRegex: '@x' }]), /needs a group/);
  });

  it('stops a pattern, a tag or a filter that runs away', async () => {
    const slow = '(a+)+$';
    const text = `${'a'.repeat(60)}!`;
    for (const action of [
      { type: 'replace', replacePatterns: { [slow]: '' } },
      { type: 'var', keyRegex: slow },
      { ...FILE, fileFilter: slow },
    ])
      assert.match(
        await problem(build({ [text]: text }, [action], { timeout: 200 })),
        /^a+!.* The rule actions\[0\].* was stopped/,
      );
  });
});
