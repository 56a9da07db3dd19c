import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { collections, frontMatter, inPlace, layouts } from 'brocsmith/nodes';
import Handlebars from 'handlebars';
import nunjucks from 'nunjucks';
import { Project, page, processed } from '../../../support/project.js';
import { problem, render } from '../../../support/templates.js';

/** `a` and `b` have the template, and `c` one that calls nothing. Each build knows the last by the cache alone. */
function site(name, template) {
  const project = new Project({
    [`layouts/${name}`]: template,
    'layouts/plain.hbs': '{{title}}',
    'src/a.html': `---\nlayout: ${name}\ntitle: a\ndate: 2020-01-02\n---\n`,
    'src/b.html': `---\nlayout: ${name}\ntitle: b\ndate: 2021-03-04\n---\n`,
    'src/c.html': page({ layout: 'plain', title: 'c' }),
  });
  const pages = () => source('src').pipe(frontMatter).pipe(collections, { all: '*.html' });
  async function build(options) {
    const result = await project.build(pages().pipe(layouts, options), { cacheDir: '.cache' });
    return `${processed(result).layouts ?? 0}: ${result.files['a.html']} ${result.files['b.html']}`;
  }
  return { project, build };
}

class Marker {
  #marks;
  constructor(marks) {
    this.#marks = marks;
  }
  mark(title) {
    return title + this.#marks[title];
  }
}

/** Each prints a page's title and then its mark in `marks`, which the functions capture. */
const CALLS = [
  ['a helper', 'l.hbs', '{{f title}}', (marks) => ({ helpers: { f: (title) => title + marks[title] } })],
  ['a helper', 'l.njk', '{{ f(title) }}', (marks) => ({ helpers: { f: (title) => title + marks[title] } })],
  ['a helper', 'l.pug', '= f(title)', (marks) => ({ helpers: { f: (title) => title + marks[title] } })],
  ['a helper', 'l.mustache', '{{f title}}', (marks) => ({ helpers: { f: (title) => title + marks[title] } })],
  [
    '`this`',
    'l.hbs',
    '{{f}}',
    (marks) => ({
      helpers: {
        f() {
          return this.title + marks[this.title];
        },
      },
    }),
  ],
  [
    'a hash, @root and a safe result',
    'l.hbs',
    '{{f key=title}}',
    (marks) => ({ helpers: { f: ({ hash, data }) => new Handlebars.SafeString(data.root.title + marks[hash.key]) } }),
  ],
  [
    'a block with a context and data of its own',
    'l.hbs',
    '{{#f}}{{name}}{{@mark}}{{/f}}',
    (marks) => ({
      helpers: {
        f({ fn, data }) {
          return fn({ name: this.title }, { data: { ...Handlebars.createFrame(data), mark: marks[this.title] } });
        },
      },
    }),
  ],
  [
    'a copy of the whole context',
    'l.hbs',
    '{{#f}}{{title}}{{mark}}{{/f}}',
    (marks) => ({
      helpers: {
        f(options) {
          return options.fn({ ...this, mark: marks[this.title] });
        },
      },
    }),
  ],
  [
    'a date that it moves',
    'l.njk',
    '{{ title }}{{ date | f(title) | formatDate("D") }}',
    (marks) => ({
      filters: {
        f(date, title) {
          date.setUTCDate(marks[title]);
          return date;
        },
      },
    }),
  ],
  [
    'the choice of a block',
    'l.hbs',
    '{{#f}}{{title}}1{{else}}{{title}}2{{/f}}',
    (marks) => ({
      helpers: {
        f(options) {
          return marks[this.title] === 1 ? options.fn(this) : options.inverse(this);
        },
      },
    }),
  ],
  [
    'a key that it sets',
    'l.hbs',
    '{{f}}{{title}}{{mark}}',
    (marks) => ({
      helpers: {
        f() {
          this.mark = marks[this.title];
        },
      },
    }),
  ],
  [
    'an error that a block catches',
    'l.hbs',
    '{{title}}{{#attempt}}{{f title}}{{/attempt}}',
    (marks) => ({
      helpers: {
        f(title) {
          if (marks[title] === 1) return 1;
          throw new Error('No.');
        },
        attempt(options) {
          try {
            return options.fn(this);
          } catch {
            return 2;
          }
        },
      },
    }),
  ],
  [
    '`this.ctx` and `this.env`',
    'l.njk',
    '{{ "{{ t }}{{ m }}" | f }}',
    (marks) => ({
      filters: {
        f(text) {
          return this.env.renderString(text, { t: this.ctx.title, m: marks[this.lookup('title')] });
        },
      },
    }),
  ],
  [
    'keyword arguments and safe strings',
    'l.njk',
    '{{ title | safe | f(key=title) }}',
    (marks) => ({
      filters: {
        f: (text, { key, __keywords }) =>
          text instanceof nunjucks.runtime.SafeString &&
          __keywords &&
          new nunjucks.runtime.SafeString(text + marks[key]),
      },
    }),
  ],
  [
    'a list that it changes',
    'l.njk',
    '{% set list = [title] %}{{ f(list) }}{{ list | join }}',
    (marks) => ({ helpers: { f: (list) => void list.push(marks[list[0]]) } }),
  ],
  [
    'pages and dates',
    'l.njk',
    '{{ (collections.all | f(date)).page.title }}{{ (collections.all | f(date)).mark }}',
    (marks) => ({
      filters: {
        f(pages, date) {
          const found = pages.find((each) => String(each.date) === String(date));
          return { page: found, mark: marks[found.title] };
        },
      },
    }),
  ],
  [
    'a method deep in the locals',
    'l.pug',
    '= tools.text[0].both(title)',
    (marks) => ({
      locals: {
        tools: {
          text: [
            {
              mark: (title) => marks[title],
              both(title) {
                return title + this.mark(title);
              },
            },
          ],
        },
      },
    }),
  ],
  [
    'an instance in the locals',
    'l.njk',
    '{{ marker.mark(title) }}',
    (marks) => ({ locals: { marker: new Marker(marks) } }),
  ],
  [
    'the members of a function in the locals',
    'l.pug',
    '= lib.same(title) + lib[title]',
    (marks) => ({ locals: { lib: Object.assign(() => {}, marks, { same: (text) => text }) } }),
  ],
  [
    'a member of a function in the locals',
    'l.hbs',
    '{{lib.mark title}}',
    (marks) => ({ locals: { lib: Object.assign(() => {}, { mark: (title) => title + marks[title] }) } }),
  ],
  [
    "Nunjucks' own filters and globals",
    'l.njk',
    '{{ title | same }}{{ mark(title) }}',
    (marks) => ({ engineOptions: { filters: { same: (text) => text }, globals: { mark: (title) => marks[title] } } }),
  ],
];

/** These take more than plain arguments, so no later build can repeat them. */
const UNREPEATABLE = /`this|hash|a block$|block with|whole context|key that it sets|keyword|list that|the members/;

describe("a site's own functions", () => {
  for (const [kind, name, template, options] of CALLS) {
    const repeats = !UNREPEATABLE.test(kind);
    it(`follows a call with ${kind} in ${name}, and renders ${repeats ? 'the page that it changes' : 'its pages'}`, async () => {
      const { build } = site(name, template);
      const [none, one] = repeats ? [0, 1] : [2, 2];
      assert.equal(await build(options({ a: 1, b: 1 })), '3: a1 b1');
      assert.equal(await build(options({ a: 1, b: 1 })), `${none}: a1 b1`);
      assert.equal(await build(options({ a: 1, b: 2 })), `${one}: a1 b2`);
      assert.equal(await build(options({ a: 1, b: 1 })), `${one}: a1 b1`);
    });
  }

  for (const [kind, fill] of [
    ['plain arguments', '{{add title}}{{add "x"}}'],
    ['a block', '{{#fill}}{{title}}{{/fill}}{{add "x"}}'],
  ]) {
    it(`leaves nothing in a slot that a layout fills by ${kind} and its parent empties`, async () => {
      const { project, build } = site('l.hbs', `---\nlayout: outer\n---\n${fill}`);
      project.write({ 'layouts/outer.hbs': '{{flush "foot"}}' });
      const slot = [];
      const helpers = {
        add: (text) => void slot.push(text),
        fill(options) {
          slot.push(options.fn(this));
        },
        flush: (_name) => slot.splice(0).join(''),
      };
      assert.equal(await build({ helpers }), '3: ax bx');
      project.write({ 'src/b.html': page({ layout: 'l', title: 'z' }) });
      assert.match(await build({ helpers }), /: ax zx$/);
      assert.match(await build({ helpers }), /: ax zx$/);
      assert.deepEqual(slot, []);
    });
  }

  it('knows a function by its text, whatever it is given', async () => {
    const { build } = site('l.hbs', '{{#f title}}{{this}}{{/f}}');
    assert.equal(await build({ helpers: { f: (title, { fn }) => fn(`${title}!`) } }), '3: a! b!');
    assert.equal(await build({ helpers: { f: (title, { fn }) => fn(`${title}!`) } }), '0: a! b!');
    assert.equal(await build({ helpers: { f: (title, { fn }) => fn(`${title}?`) } }), '2: a? b?');
  });

  it('knows a function with `this` by its text too', async () => {
    const { build } = site('l.hbs', '{{f}}');
    const title = {
      f: function () {
        return this.title;
      },
    };
    const url = {
      f: function () {
        return this.url;
      },
    };
    assert.equal(await build({ helpers: title }), '3: a b');
    assert.equal(await build({ helpers: title }), '0: a b');
    assert.equal(await build({ helpers: url }), '2: /a.html /b.html');
  });

  it('notices that a function has begun to look at more than it was checked with', async () => {
    const { build } = site('l.hbs', '{{f title end="!"}}');
    const mark = '-';
    assert.equal(await build({ helpers: { f: (title) => title + mark } }), '3: a- b-');
    assert.equal(await build({ helpers: { f: (title, call) => title + (call?.hash.end ?? mark) } }), '2: a! b!');
  });

  it("notices what a Pug filter captures, though it runs as the template's code is made", async () => {
    const { build } = site('l.pug', ':f\n  x');
    const options = (mark) => ({ filters: { f: (text) => text + mark } });
    assert.deepEqual(
      [await build(options(1)), await build(options(1)), await build(options(2))],
      ['3: x1 x1', '0: x1 x1', '2: x2 x2'],
    );
  });

  it('renders again the pages whose calls cannot be recorded, and no others', async () => {
    const { build } = site('l.njk', '{{ marker().mark(title) }}');
    const options = (marks) => ({ locals: { marker: () => new Marker(marks) } });
    assert.equal(await build(options({ a: 1, b: 1 })), '3: a1 b1');
    assert.equal(await build(options({ a: 1, b: 2 })), '2: a1 b2');
  });

  it('warns of a function that carries something from page to page, and not of one that keeps it within a page', async () => {
    const warningsWith = async (template) => {
      const seen = [];
      const helpers = { next: () => seen.push(0), reset: () => seen.splice(0).length };
      const graph = layouts(frontMatter('src'), { helpers });
      return (await site('l.njk', template).project.build(graph)).warnings.map(({ message }) => message).join();
    };
    assert.match(await warningsWith('{{ next() }}'), /^The function "next" gives pages different answers/);
    assert.equal(await warningsWith('{{ next() }}{{ next() }}{{ reset() }}'), '');
  });

  it('checks a call once for all pages only if no function of the page can change anything', async () => {
    let count = 0;
    const counter = { format: () => ++count && 'x' };
    const slot = [];
    for (const [other, checks] of [
      [(title) => title + slot.length, 1],
      [(title) => slot.push(title) && slot.pop(), 2],
      [
        (title) => {
          slot.length = 0;
          return title;
        },
        2,
      ],
    ]) {
      const { build } = site('l.njk', '{{ same() }}{{ other(title) }}');
      const helpers = { same: () => counter.format(), other };
      await build({ helpers });
      count = 0;
      assert.match(await build({ helpers }), /^0: /);
      assert.equal(count, checks, String(other));
    }
  });

  it('calls a function once for each use', async () => {
    const calls = [];
    await site('l.hbs', '{{f title}}').build({ helpers: { f: (title) => calls.push(title) } });
    assert.deepEqual(calls, ['a', 'b']);
  });

  it('fails at the line of a call that has begun to throw', async () => {
    const { build } = site('l.njk', '\n{{ f() }}');
    const options = (fails) => ({ helpers: { f: () => assert.ok(!fails, 'Broken.') } });
    await build(options(false));
    assert.equal(await problem(build(options(true))), 'layouts/l.njk:2 Broken.');
  });

  it('keeps the locals as they were given', async () => {
    const locals = { nav: ['x', 'y'], day: new Date(0) };
    const { build } = site('l.njk', '{{ nav.reverse() }} {{ day }}');
    assert.equal(await build({ locals }), '3: y,x 1970-01-01 y,x 1970-01-01');
    await assert.rejects(render({ 'a.njk': '{{ nav.push(1) }}' }, { options: { locals } }));
    await render({ 'a.pug': '- try { day.setUTCFullYear(2000) } catch (error) {}' }, { options: { locals } });
    assert.deepEqual(locals, { nav: ['x', 'y'], day: new Date(0) });
  });

  it('takes a library that holds itself, and one that is constructed', async () => {
    const lib = { name: 'lib', Marker };
    lib.default = lib;
    const template = '| #{lib.default.name} #{new lib.Marker({ a: 1 }).mark("a")}';
    assert.equal(await render({ 'a.pug': template }, { options: { locals: { lib } } }), 'lib a1');
  });

  it('leaves a function in the locals called readingTime to Handlebars', async () => {
    const options = { locals: { readingTime: () => 'long' } };
    assert.equal(await render({ 'a.hbs': '{{readingTime contents}}' }, { options }), 'long');
  });

  it('does the same for inPlace', async () => {
    const project = new Project({ 'src/a.html': '{{ "a" | f }}', 'src/b.hbs': '{{f "b"}}' });
    async function build(marks) {
      const graph = inPlace('src', { helpers: { f: (key) => marks[key] } });
      const result = await project.build(graph, { cacheDir: '.cache' });
      return [processed(result).inPlace, result.files['a.html'] + result.files['b.html']];
    }
    assert.deepEqual(await build({ a: 1, b: 1 }), [2, '11']);
    assert.deepEqual(await build({ a: 1, b: 2 }), [1, '12']);
  });

  it('follows the environment, a file and named code from one process to the next', async () => {
    const project = new Project({
      'layouts/env.njk': '{{ env() | loud }}',
      'layouts/file.njk': '{{ file() }}',
      'src/a.html': page({ layout: 'env' }),
      'src/b.html': page({ layout: 'file' }),
      'note.txt': 'one',
      'mark.ts': `export const mark: string = '!';`,
      'filters.ts': `import { mark } from './mark.ts'; export const loud = (text: string) => text + mark;`,
      'Brocfile.mjs': `
        import { readFileSync } from 'node:fs';
        import { frontMatter, layouts } from 'brocsmith/nodes';
        const helpers = { env: () => process.env.WORD, file: () => readFileSync('note.txt', 'utf8') };
        export default layouts(frontMatter('src'), { helpers, filters: './filters.ts' });`,
    });
    async function build(WORD) {
      const { code, stderr } = await project.cli(['build'], { WORD });
      assert.equal(code, 0, stderr);
      return Object.values(project.contents()).join(' ');
    }
    assert.equal(await build('x'), 'x! one');
    project.write({ 'note.txt': 'two' });
    assert.equal(await build('y'), 'y! two');
    project.write({ 'mark.ts': `export const mark: string = '?';` });
    assert.equal(await build('y'), 'y? two');
  });

  it('keeps the results of named code, and refuses a module without functions', async () => {
    const { project, build } = site('l.hbs', '{{f title}}');
    project.write({ 'one.mjs': 'export default { f: (text) => text + 1 };', 'none.mjs': 'export const f = 1;' });
    assert.equal(await build({ helpers: './one.mjs' }), '3: a1 b1');
    assert.equal(await build({ helpers: './one.mjs' }), '0: a1 b1');
    assert.match(await problem(build({ helpers: './none.mjs' })), /"\.\/none\.mjs" exports no helpers/);
  });
});
