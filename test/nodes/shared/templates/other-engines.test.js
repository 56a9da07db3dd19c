import assert from 'node:assert/strict';
import { Project, page, processed } from '../../../support/project.js';
import { problem, render, withLayouts } from '../../../support/templates.js';

describe('Pug', () => {
  it('extends and includes .jade files, with a library from the locals', async () => {
    const text = await render(
      {
        'post.jade':
          'extends layout\n\nblock main\n  h1= title\n  p #{clock(date).year}\n  include parts/foot.jade\n  div!= contents',
        'layout.jade': 'doctype html\ntitle= title + " | " + site.title\nblock main',
        'parts/foot.jade': 'include /raw.txt\n:loud\n  end',
        'raw.txt': '#{raw}',
      },
      {
        fields: 'title: T\ndate: 2015-01-01',
        body: '<b>',
        data: { site: { title: 'S' } },
        options: {
          locals: { clock: (date) => ({ year: date.getUTCFullYear() }) },
          filters: { loud: (text) => text.toUpperCase() },
        },
      },
    );
    assert.equal(text, '<!DOCTYPE html><title>T | S</title><h1>T</h1><p>2015</p>#{raw}END<div><b></div>');
  });

  it('sees an edit to a parent, and a nearer file of its name', async () => {
    const project = new Project({
      'layouts/blog/a.pug': 'extends base\nblock x\n  | x',
      'layouts/base.pug': 'p\n  block x',
      'src/a.html': page({ layout: 'blog/a' }),
    });
    const builder = project.builder(withLayouts());
    const saving = async (files) => {
      project.write(files);
      return (await builder.build()).files['a.html'];
    };
    assert.equal(await saving({}), '<p>x</p>');
    assert.equal(await saving({ 'layouts/base.pug': 'b\n  block x' }), '<b>x</b>');
    assert.equal(await saving({ 'layouts/blog/base.pug': 'i\n  block x' }), '<i>x</i>');
  });

  it('reports an error of JavaScript without the excerpt', async () => {
    assert.equal(
      await problem(render({ 'a.pug': 'p one\n\np= gone.away\n\np five' })),
      "layouts/a.pug:3 Cannot read properties of undefined (reading 'away')",
    );
  });
});

describe('Mustache', () => {
  it('takes a helper as a section, and keys with spaces', async () => {
    const template = '{{#limit list 2}}{{slug .}},{{/limit list 2}}{{^eq 1 2}}ne{{/eq 1 2}} {{my key}}{{no key}}';
    assert.equal(
      await render({ 'a.mustache': template }, { fields: { list: ['A', 'B', 'C'], 'my key': 'k' } }),
      'a,b,ne k',
    );
  });

  it("indents a partial's lines as its tag is, but not the lines of a value", async () => {
    const templates = {
      'a.mustache': 'top:\n  {{> outer}}\n{{> inner}}',
      'outer.mustache': 'one:\r\n\t{{> inner}}\r\n',
      'inner.mustache': '- {{{lines}}}\n- end\n',
    };
    assert.equal(
      await render(templates, { fields: { lines: 'x\ny' } }),
      'top:\n  one:\n  \t- x\ny\n  \t- end\n- x\ny\n- end\n',
    );
  });

  it('runs lambdas, and suggests a helper', async () => {
    const options = { locals: { bold: () => (text, inner) => `<b>${inner(text)}</b>` } };
    assert.equal(
      await render({ 'a.mustache': '{{#bold}}{{title}}{{/bold}}' }, { fields: { title: 'T' }, options }),
      '<b>T</b>',
    );
    assert.equal(
      await problem(render({ 'a.mustache': '\n{{formatDat date "long"}}' })),
      'layouts/a.mustache:2 There is no helper "formatDat". Did you mean "formatDate"?',
    );
  });
});

describe('a jstransformer', () => {
  /** `<<name>>` prints a key, and `@file` the text of a file beside the template. */
  const transformer = (version, mark) => ({
    'node_modules/jstransformer-angle/package.json': JSON.stringify({ name: 'jstransformer-angle', version }),
    'node_modules/jstransformer-angle/index.js': `
      const { readFileSync } = require('node:fs');
      const { join, dirname } = require('node:path');
      exports.name = 'angle';
      exports.outputFormat = 'html';
      exports.render = (text, { filename }, locals) => '${mark}' + text
        .replace(/@(\\S+)/g, (_, name) => readFileSync(join(dirname(filename), name), 'utf8'))
        .replace(/<<(\\w+)>>/g, (_, name) => locals.slug(locals[name]));`,
  });
  const files = {
    'layouts/a.angle': '<<title>> @part.txt',
    'layouts/part.txt': 'one',
    'src/a.html': page({ layout: 'a', title: 'Big Day' }),
  };

  it('is found in the project by extension, gets the helpers, and sees an edit to what it reads from disk', async () => {
    const project = new Project({ ...files, ...transformer('1.0.0', '') });
    const builder = project.builder(withLayouts());
    assert.equal((await builder.build()).files['a.html'], 'big-day one');
    project.write({ 'layouts/part.txt': 'two' });
    assert.equal((await builder.build()).files['a.html'], 'big-day two');
  });

  it('sees an edit to what it reads from outside the folder', async () => {
    const project = new Project({ ...files, ...transformer('1.0.0', ''), 'layouts/a.angle': '@../far.txt' });
    for (const text of ['one', 'two']) {
      project.write({ 'far.txt': text });
      assert.equal((await project.build(withLayouts(), { cacheDir: '.cache' })).files['a.html'], text);
    }
  });

  it('renders again after an upgrade, and refuses to go on with the old code', async () => {
    const project = new Project({
      ...files,
      ...transformer('1.0.0', 'old '),
      'Brocfile.mjs': `import { frontMatter, layouts } from 'brocsmith/nodes'; export default layouts(frontMatter('src'));`,
    });
    await project.cli(['build']);
    const builder = project.builder(withLayouts());
    await builder.build();
    project.write(transformer('2.0.0', 'new '));
    await project.cli(['build']);
    assert.equal(project.read('dist/a.html'), 'new big-day one');
    assert.match(await problem(builder.build()), /"jstransformer-angle" was changed while brocsmith was running/);
  });

  it('may be given itself, and be asynchronous', async () => {
    const engine = { name: 'late', outputFormat: 'html', renderAsync: async (text, _, { title }) => text + title };
    const project = new Project({ ...files, 'layouts/a.angle': '=' });
    const builder = project.builder(withLayouts({ engine }));
    assert.equal((await builder.build()).files['a.html'], '=Big Day');
    assert.equal(processed(await builder.build()).layouts, undefined);
  });

  it('is named with its install command when it is missing', async () => {
    assert.match(
      await problem(new Project(files).build(withLayouts())),
      /^layouts\/a.angle.*npm install jstransformer-angle$/,
    );
    assert.match(
      await problem(new Project(files).build(withLayouts({ engine: 'nunjuks' }))),
      /Did you mean "nunjucks"/,
    );
  });
});
