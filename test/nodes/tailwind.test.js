import assert from 'node:assert/strict';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { merge, source } from 'brocsmith';
import { frontMatter, layouts, markdown, styles, tailwind } from 'brocsmith/nodes';
import fs from 'fs-extra';
import { failure, Project, page, processed, ROOT } from '../support/project.js';

function installed(files) {
  const project = new Project(files);
  fs.ensureSymlinkSync(join(ROOT, 'node_modules', 'tailwindcss'), project.path('node_modules/tailwindcss'), 'junction');
  return project;
}

const UTILITIES = '@import "tailwindcss/utilities";';
const classesIn = ({ files }) => [...files['main.css'].matchAll(/\.([a-z][\w-]*) ?\{/g)].map(([, name]) => name).sort();
const plugin = (name) => `module.exports = ({ addUtilities }) => addUtilities({ '.own': { '--own': '${name}' } });`;

describe('tailwind', () => {
  it('builds for the classes of the rendered pages, and again only when those change', async () => {
    const project = installed({
      'css/main.css': '@import "tailwindcss";',
      'src/a.md': page({ tone: 'text-red-500 [&>p]:flex' }, 'A table, <b class="italic">hidden</b>'),
      'src/b.md': 'Words',
      'src/menu.js': 'node.classList.add("underline")',
      'layouts/page.hbs': '<main class="{{tone}}">{{{contents}}}</main>',
    });
    const pages = source('src').pipe(frontMatter).pipe(markdown).pipe(layouts, { default: 'page' });
    const builder = project.builder(merge([pages, tailwind('css', { content: pages })]));
    const first = await builder.build();
    assert.deepEqual([classesIn(first), first.warnings], [['italic', 'text-red-500', 'underline'], []]);
    assert.match(first.files['main.css'], /--color-red-500: oklch\(.*\\>p\\\]\\:flex > p/s);
    project.write({ 'src/b.md': '# Other words\n\nin a <i class="italic">grid</i>' });
    const second = processed(await builder.build());
    // The page, its chunk, and the union of the chunks.
    assert.deepEqual([second['tailwind classes'], second.tailwind], [3, undefined]);
    project.write({ 'src/a.md': '<p class="uppercase">' });
    assert.deepEqual(classesIn(await builder.build()), ['italic', 'underline', 'uppercase']);
  });

  it('takes the options of styles, maps to partials, and survives a class that makes no CSS', async () => {
    const project = installed({
      'src/main.css': `${UTILITIES} @import "_a.css";`,
      'src/_a.css': '\n\nnav { @apply italic; }',
      'src/plain.css': 'a { top: 0 }',
      'src/a.html': '<p class="flex [&:::]:grid">',
    });
    const { files } = await project.build(tailwind('src', { minify: true, sourceMap: true, destDir: 'out' }));
    assert.match(files['out/plain.css'], /^a\{top:0\}/);
    const [, css] = files['out/main.css'].split('\n');
    assert.equal(css, '.flex{display:flex}nav{font-style:italic}');
    const entry = new SourceMap(JSON.parse(files['out/main.css.map'])).findEntry(1, css.indexOf('nav'));
    assert.deepEqual([entry.originalSource, entry.originalLine], ['src/_a.css', 2]);
  });

  it('keeps a variable that only the style of an inline SVG uses, and takes no word of its text', async () => {
    const project = installed({
      'css/main.css': '@import "tailwindcss";',
      'src/a.html': `<svg><style>a { fill: var(--color-red-200) }</style><text>italic</text>
        <style><![CDATA[ b { fill: var(--color-lime-300) } ]]></style><style/>underline</svg>`,
    });
    const result = await project.build(tailwind('css', { content: 'src' }));
    assert.match(result.files['main.css'], /--color-red-200:.*--color-lime-300:/s);
    assert.deepEqual(classesIn(result), []);
  });

  it('names the version that it needs', async () => {
    const project = new Project({
      'css/main.css': 'a {}',
      'node_modules/tailwindcss/package.json': '{ "version": "4.0.9" }',
      'node_modules/tailwindcss/index.js': 'exports.compile = () => ({ features: 16, globs: [] });',
    });
    assert.match((await failure(project.build(tailwind('css')))).reason, /needs Tailwind 4\.1\.8 or later/);
  });

  it('names the line of an unknown class, and warns of having no content', async () => {
    const project = installed({
      'css/main.css': `${UTILITIES} @import "_a.css";`,
      'css/_a.css': 'a {\n  @apply nope;\n}',
    });
    const error = await failure(project.build(tailwind('css')));
    assert.deepEqual([error.path, error.line], ['css/_a.css', 2]);
    project.write({ 'css/_a.css': '' });
    assert.match((await project.build(tailwind('css'))).warnings[0].message, /option "content"/);
  });

  for (const [way, stylesheets] of [
    ['as a node', () => tailwind('css')],
    ['through PostCSS', () => styles('css', { postcss: ['@tailwindcss/postcss'] })],
  ]) {
    it(`starts the paths of a partial at that file, and follows what they name, ${way}`, async () => {
      const project = installed({
        'css/main.css': '@import "tailwindcss/utilities" source(none); @import "parts/_a.css";',
        'css/parts/_a.css': '@source "../../views"; @source not "../../views/old"; @plugin "./own.cjs";',
        'css/parts/own.cjs': plugin('one'),
        'views/a.html': '<p class="italic own">',
        'views/old/a.html': '<p class="grid">',
      });
      const builder = project.builder(stylesheets());
      assert.deepEqual(
        classesIn(await builder.build()).filter((name) => name !== 'static'),
        ['italic', 'own'],
      );
      project.write({ 'views/a.html': '<p class="own">', 'views/new/a.hbs': '<p class="flex">' });
      assert.deepEqual(classesIn(await builder.build()), ['flex', 'own']);
      project.write({ 'css/parts/own.cjs': plugin('other') });
      assert.match((await builder.build()).files['main.css'], /--own: other/);
    });
  }

  it('through PostCSS, sees new folders and what git ignores, forgets classes, and keeps out of the output', async () => {
    const project = installed({ 'css/main.css': UTILITIES, 'src/a.html': '<p class="italic">', '.git/HEAD': '' });
    const site = merge(['src', styles('css', { postcss: ['@tailwindcss/postcss'] })]);
    const builder = project.builder(site, { outputPath: 'dist', cacheDir: 'cache' });
    await builder.build();
    for (const [edit, classes] of [
      [{}, ['italic']],
      [{ 'layouts/new.hbs': '<p class="flex">' }, ['flex', 'italic']],
      [{ 'src/a.html': '<p>' }, ['flex']],
      [{ '.gitignore': 'layouts' }, []],
    ]) {
      project.write(edit);
      assert.deepEqual(classesIn(await builder.build()), classes);
    }
  });
});
