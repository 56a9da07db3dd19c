import assert from 'node:assert/strict';
import { join } from 'node:path';
import { markdown } from 'brocsmith/nodes';
import fs from 'fs-extra';
import { failure, Project, processed, ROOT } from '../../support/project.js';

/** A project that has the packages of this checkout. */
function installed(files) {
  const project = new Project({ 'package.json': '{ "type": "module" }', ...files });
  fs.ensureSymlinkSync(fs.realpathSync(join(ROOT, 'node_modules')), project.path('node_modules'), 'junction');
  return project;
}

const COUNTING = `import { sign } from './sign.ts';
  export default ({ from }: { from: number }) => ({ renderer: { hr: () => sign + from++ } });`;

describe('markdown, with code by name', () => {
  it('keeps its results across builders, until the code or its options change', async () => {
    const project = new Project({
      'src/a.md': '***\n***',
      'src/b.md': '***',
      'rule.ts': COUNTING,
      'sign.ts': "export const sign = '#';",
    });
    const build = async (from) => {
      const result = await project.build(markdown('src', { extensions: [['./rule.ts', { from }]] }), {
        cacheDir: 'cache',
      });
      return [...Object.values(result.files), processed(result).markdown];
    };
    assert.deepEqual(await build(1), ['#1#2', '#1', 2]);
    assert.deepEqual(await build(1), ['#1#2', '#1', undefined]);
    project.write({ 'sign.ts': "export const sign = '§';" });
    assert.deepEqual(await build(1), ['§1§2', '§1', 2]);
    assert.deepEqual(await build(5), ['§5§6', '§5', 2]);
  });

  it('takes a named export, a list, an asynchronous function, and objects beside them', async () => {
    const project = new Project({
      'src/a.md': '***\n`a` *b* ~~c~~',
      'many.mjs': `export const list = [{ renderer: { hr: () => 'rule' } }, { renderer: { em: () => 'em' } }];
        export const slow = async (word) => ({ renderer: { codespan: word } });`,
    });
    const extensions = ['./many.mjs#list', ['./many.mjs#slow', () => 'code'], { renderer: { del: () => 'del' } }];
    assert.equal((await project.build(markdown('src', { extensions }))).files['a.html'], 'rule<p>code em del</p>\n');
  });

  it('gives Shiki its transformers', async () => {
    const project = new Project({
      'src/a.md': '```\nlet a;\n```',
      'mark.mjs': 'export const mark = (name) => ({ pre(node) { this.addClassToHast(node, name); } });',
    });
    const { files } = await project.build(markdown('src', { highlight: { transformers: [['./mark.mjs', 'marked']] } }));
    assert.match(files['a.html'], /^<pre class="shiki github-light marked"/);
  });

  it('says what is wrong with a name', async () => {
    const project = installed({ 'src/a.md': '', 'two.mjs': 'export const one = {}, two = () => 2;' });
    for (const [entry, reason] of [
      ['./two.mjs', /no default export.*"\.\/two\.mjs#one"/],
      ['./two.mjs#onw', /Did you mean "one"/],
      ['./two.mjs#two', /must export an object/],
      [['./two.mjs#one', {}], /takes no options/],
      ['marked-emoji', /Must provide emojis.*write \['marked-emoji', \{/],
      ['./none.ts', /none\.ts/],
    ])
      assert.match((await failure(project.build(markdown('src', { extensions: [entry] })))).reason, reason);
    assert.throws(() => markdown('src', { extensions: [function maths() {}] }), /Call the function: maths\(\)/);
  });

  it('follows the recipes of the manual', async () => {
    const manual = fs.readFileSync(join(ROOT, 'docs/markdown.md'), 'utf8');
    const saved = [...manual.matchAll(/```ts\n\/\/ (\S+)\n(.*?)```/gs)].map(([, name, code]) => [name, code]);
    const text = 'It is $x^2$ -- "so" :ocean: {{ "a" }} `--`\n\n**注意：**小心';
    const project = installed({ ...Object.fromEntries(saved), 'src/a.md': text });
    // The extensions must also get along with what is built in.
    project.write({ 'Brocfile.ts': project.read('Brocfile.ts').replace('extensions:', 'math: true, extensions:') });
    const { code, stderr } = await project.cli(['build']);
    assert.deepEqual({ code, stderr }, { code: 0, stderr: '' });
    const html = project.read('dist/a.html');
    assert.match(html, /<msup><mi>x<\/mi><mn>2<\/mn><\/msup>.* &#8211; &#8220;so&#8221; 🌊 \{\{ "a" \}\} <code>--</s);
    assert.match(html, /<strong>注意：<\/strong>小心/);
  });
});
