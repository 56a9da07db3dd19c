import assert from 'node:assert/strict';
import { setImmediate as later } from 'node:timers/promises';
import { source } from 'brocsmith';
import { collections, frontMatter, layouts } from 'brocsmith/nodes';
import { Project, page } from '../../../support/project.js';
import { problem, render, withLayouts } from '../../../support/templates.js';

describe('asynchronous functions', () => {
  const CALLS = {
    hbs: '\n{{f (f title)}}{{#each list}}{{f this}}{{/each}}',
    njk: '\n{{ title | f | f }}{% for x in list %}{{ f(x) }}{% endfor %}',
    liquid: '\n{{ title | f | f }}{% for x in list %}{% f x %}{% endfor %}',
    pug: '\n= f(f(title))\neach x in list\n  = f(x)',
    mustache: '\n{{f "T!"}}{{#list}}{{f .}}{{/list}}',
  };
  const fields = { title: 'T', list: ['a', 'b'] };

  for (const [extension, template] of Object.entries(CALLS)) {
    it(`are awaited in ${extension}, each call once, and fail at their line`, async () => {
      const calls = [];
      const f = (text) => calls.push(text) && later(`${text}!`);
      const templates = { [`l.${extension}`]: template };
      assert.equal((await render(templates, { fields, options: { helpers: { f } } })).trim(), 'T!!a!b!');
      assert.deepEqual(calls.slice(-3), ['T!', 'a', 'b']);
      assert.equal(new Set(calls).size, calls.length);
      const failing = { helpers: { f: () => Promise.reject(new Error('No tide.')) } };
      assert.match(await problem(render(templates, { fields, options: failing })), /^layouts\/l\.\w+:2 .*No tide/);
    });
  }

  it('are awaited as locals, in a parent, and as filters of Pug', async () => {
    const f = async (text) => `${text.trim()}!`;
    const templates = { 'l.pug': '---\nlayout: p\n---\n:f\n  a\n= g("b") + g("c")', 'p.njk': '{{ g(contents) }}' };
    assert.equal(await render(templates, { options: { filters: { f }, locals: { g: f } } }), 'a!b!c!!');
  });

  it('render their block for the right page after waiting, and follow what it calls', async () => {
    const project = new Project({
      'layouts/l.hbs': '{{#wait}}{{f title}}{{> p}}{{f "."}}{{/wait}}{{f "x"}}',
      'layouts/p.hbs': '{{absoluteUrl url}}',
      'src/a.html': page({ layout: 'l', title: 'a' }),
      'src/b.html': page({ layout: 'l', title: 'b' }),
    });
    async function build(mark) {
      const helpers = {
        async wait(options) {
          await 0;
          return options.fn(this);
        },
        f: (text) => later(text + mark),
      };
      const graph = withLayouts({ helpers }, { site: { url: 'http://h/' } });
      return Object.values((await project.build(graph, { cacheDir: '.cache' })).files);
    }
    assert.deepEqual(await build(1), ['a1http://h/a.html.1x1', 'b1http://h/b.html.1x1']);
    assert.deepEqual(await build(2), ['a2http://h/a.html.2x2', 'b2http://h/b.html.2x2']);
  });
});

describe("Jekyll's and Eleventy's names for a page", () => {
  const build = async (name, template) => {
    const project = new Project({
      [`layouts/${name}`]: template,
      'src/a.html': page({ title: 'A' }, 'x'),
      'src/b.html': page({ title: 'B' }, 'y'),
    });
    const pages = source('src')
      .pipe(frontMatter)
      .pipe(collections, { all: { pattern: '*', sortBy: 'title' } });
    return (await project.build(pages.pipe(layouts, { default: name }))).files['b.html'];
  };

  for (const [name, template] of Object.entries({
    'l.hbs': '{{page.title}}{{#each collections.all}}{{data.title}}{{content}}{{/each}}{{data.title}}',
    'l.njk': '{{ page.title }}{% for p in collections.all %}{{ p.data.title }}{{ p.templateContent }}{% endfor %}',
    'l.liquid': '{{ page.title }}{% for p in collections.all %}{{ p.data.title }}{{ p.content }}{% endfor %}',
    'l.mustache': '{{page.title}}{{#collections.all}}{{data.title}}{{content}}{{/collections.all}}{{data.title}}',
  }))
    it(`work in ${name}`, async () => assert.equal(await build(name, template), 'BAxBy'));

  it('work in Pug, or say what to write', async () => {
    assert.equal(await build('l.pug', '= page.title'), 'B');
    const failing = build('l.pug', 'each post in collections.all\n  = post.data.title');
    assert.match(await problem(failing), /^layouts\/l.pug:2 .*write post\.title\.$/);
  });

  it("yield to a site's own keys", async () => {
    assert.equal(await render({ 'l.njk': '{{ page }}' }, { fields: { page: 3 } }), '3');
    assert.equal(await render({ 'l.njk': '{{ page }}' }, { data: { page: 4 } }), '4');
    assert.equal(await render({ 'l.njk': '{{ page.data }}' }, { fields: { data: 5 } }), '5');
  });
});
