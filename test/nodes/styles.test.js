import assert from 'node:assert/strict';
import { SourceMap } from 'node:module';
import { metal, source } from 'brocsmith';
import { styles } from 'brocsmith/nodes';
import fs from 'fs-extra';
import { afterTest, failure, Project, processed } from '../support/project.js';

const PNG = Buffer.from([137, 80, 78, 71, 0, 255]);
const build = (files, options) => new Project(files).build(styles('css', { minify: true, ...options }));
const CACHED = { cacheDir: 'cache' };
const idle = { postcssPlugin: 'idle' };

describe('styles', () => {
  for (const [mode, postcss] of [
    ['alone', undefined],
    ['after PostCSS', [idle]],
  ]) {
    it(`bundles imports with their conditions, undoes nesting and adds prefixes, ${mode}`, async () => {
      const files = {
        'css/main.css': '@import "parts/_a.css" layer(base) print;\n.m { & .n { user-select: none } }',
        'css/parts/_a.css': '\ufeff@import url(https://example.com/font.css);\r\n@import "./_b";\r\n.a { top: 0 }',
        'css/parts/_b.css': Buffer.from('\ufeff.b { left: 0 }', 'utf16le'),
      };
      assert.deepEqual(
        { ...(await build(files, { postcss, destDir: 'assets' })).files },
        {
          'assets/main.css':
            '@import "https://example.com/font.css";' +
            '@media print{@layer base{.b{left:0}.a{top:0}}}.m .n{-webkit-user-select:none;user-select:none}',
        },
      );
    });

    it(`names the file and line of a fault in an import, ${mode}`, async () => {
      const files = {
        'css/main.css': '@import "_a.css";\n\n\n\nb { top: 0 }',
        'css/_a.css': 'a { top: 0 }\n\n..b { top: 0 }',
      };
      const error = await failure(build(files, { postcss }));
      assert.deepEqual([error.path, error.line], ['css/_a.css', 3]);
    });
  }

  it('names the line of an import that leads nowhere', async () => {
    const error = await failure(build({ 'css/main.css': '/* @import "x"; */\n@import "gone.css";' }));
    assert.deepEqual(
      [error.path, error.line, error.reason],
      ['css/main.css', 2, 'The stylesheet "gone.css" was not found.'],
    );
  });

  for (const text of ['a { top: 0', 'a { top: calc(1px }', '/* open', 'a { top: 0 } }']) {
    it(`does not let "${text}" spill into the next file`, async () => {
      const error = await failure(
        build({ 'css/main.css': '@import "_a.css" print; b { top: 0 }', 'css/_a.css': `\n${text}\n` }),
      );
      assert.deepEqual([error.path, error.line], ['css/_a.css', 2]);
    });
  }

  it('keeps the cascade of repeated and circular imports, and what must come first', async () => {
    const result = await build({
      'css/main.css': '@charset "utf-8"; @layer x, y; @import "_a.css"; @import "_b.css"; @import "_a.css";',
      'css/_a.css': '@charset "utf-8"; @import "main.css"; .a { top: 1px }',
      'css/_b.css': '@import "/far.css" layer(y); @namespace s url(svg); s|b { top: 2px }',
    });
    assert.equal(
      result.files['main.css'],
      '@layer x,y;@import "/far.css" layer(y);@namespace s "svg";s|b{top:2px}.a{top:1px}',
    );
  });

  it('reads the hacks of older libraries, and leaves a URL in Less to the browser', async () => {
    const result = await build({
      'css/a.css': 'a { content: " *a:"; *zoom: 1 }',
      'css/b.less': '@import url("https://fonts.example/css2?wght@1;2"); b { top: 0 }',
    });
    assert.equal(result.files['a.css'], 'a{content:" *a:";_zoom:1}');
    assert.equal(result.files['b.css'], '@import "https://fonts.example/css2?wght@1;2";b{top:0}');
  });

  it('emits entries and unrelated files, but no partials', async () => {
    const files = {
      'css/main.css': '@import "base.css";',
      'css/base.css': 'a{top:0}',
      'css/vendor.css': 'untouched { }',
      'css/_unused.css': '',
      'css/unused.less': '@broken',
      'css/a.png': PNG,
    };
    const result = await build(files, { entries: 'main.css' });
    assert.deepEqual(Object.keys(result.files), ['a.png', 'main.css', 'vendor.css']);
    assert.equal(result.files['vendor.css'], 'untouched { }');
    assert.match((await failure(build(files, { entries: 'mian.css' }))).reason, /Did you mean "main.css"/);
    const all = await build({ 'css/a.png': PNG, 'css/A.CSS': 'a { top: 0 }' }, { entries: '**' });
    assert.deepEqual([all.bytes('a.png'), all.files['A.css']], [PNG, 'a{top:0}']);
  });

  it('keeps URLs leading to their files, and copies those from outside the tree once', async () => {
    const result = await build(
      {
        'css/a.css': '@import "parts/_a.css"; @import "kit";',
        'css/b.css': '@import "kit/kit.css";',
        'css/parts/_a.css': 'a { background: url("my (1).png?v#f"), url(/root.png), url(later.png), url(#id) }',
        'css/parts/my (1).png': PNG,
        'node_modules/kit/package.json': '{ "main": "index.js", "style": "kit.css" }',
        'node_modules/kit/kit.css': '@font-face { src: url(fonts/f.woff2) }',
        'node_modules/kit/fonts/f.woff2': PNG,
      },
      { destDir: 'out' },
    );
    const [font, ...others] = Object.keys(result.files).filter((path) => path.endsWith('.woff2'));
    assert.deepEqual([result.bytes(font), others], [PNG, []]);
    assert.equal(result.files['out/b.css'], `@font-face{src:url(${font.replace('out/', '')})}`);
    assert.ok(
      result.files['out/a.css'].includes('url(../parts/my%20%281%29.png?v#f),url(/root.png),url(later.png),url(#id)'),
    );
  });

  it('takes targets as versions, names or a query', async () => {
    const files = { 'css/a.css': 'a { inset: 0 }' };
    for (const targets of [{ safari: 12.1 }, { safari: 12 << 16 }, ['safari12', 'safari 18'], 'safari >= 12'])
      assert.match((await build(files, { targets })).files['a.css'], /top:0/);
    assert.equal((await build(files)).files['a.css'], 'a{inset:0}');
    assert.match((await failure(build(files, { targets: { safary: 12 } }))).reason, /Did you mean "safari"/);
  });

  const LANGUAGES = {
    css: '@import "_generated.css"; @import "../shared/far.css"; @import "kit/x.css";',
    scss: '@use "generated"; @use "../shared/far"; @use "kit/x";',
    less: '@import "_generated"; @import "../shared/far"; @import "kit/x";',
  };
  for (const [language, main] of Object.entries(LANGUAGES)) {
    const files = {
      [`css/main.${language}`]: main,
      'css/other.css': 'o{top:0}',
      [`shared/far.${language}`]: '\n.far { top: 1px }',
      [`node_modules/kit/x.${language}`]: '.kit { top: 2px }',
    };
    const graph = (options) =>
      source('css')
        .pipe(metal, (tree) => void Object.assign(tree, { [`_generated.${language}`]: '.made { top: 3px }' }))
        .pipe(styles, { minify: true, ...options });

    it(`${language}: reads the tree and the disk, and rebuilds only what an edit reaches`, async () => {
      const project = new Project(files);
      const builder = project.builder(graph());
      const first = await builder.build();
      assert.deepEqual(
        { ...first.files },
        { 'main.css': '.made{top:3px}.far{top:1px}.kit{top:2px}', 'other.css': 'o{top:0}' },
      );
      for (const path of ['shared/far', 'node_modules/kit/x', 'css/node_modules/kit/x']) {
        project.write({ [`${path}.${language}`]: `.edit { top: ${path.length}px }` });
        const result = await builder.build();
        assert.ok(result.files['main.css'].includes(`top:${path.length}px`), path);
        assert.equal(processed(result).styles, path.startsWith('css/') ? 2 : 1);
      }
    });

    for (const postcss of [undefined, [idle]]) {
      it(`${language}: maps to its sources, the same in any folder${postcss ? ', through PostCSS' : ''}`, async () => {
        const built = () => new Project(files).build(graph({ sourceMap: true, postcss }));
        const [one, two] = [await built(), await built()];
        assert.deepEqual({ ...one.files }, { ...two.files });
        assert.match(one.files['main.css'], /sourceMappingURL=main\.css\.map/);
        const map = JSON.parse(one.files['main.css.map']);
        const entry = new SourceMap(map).findEntry(0, one.files['main.css'].indexOf('.far'));
        assert.deepEqual([entry.originalSource, entry.originalLine], [`shared/far.${language}`, 1]);
        assert.equal(map.sourcesContent[map.sources.indexOf(entry.originalSource)], files[entry.originalSource]);
      });
    }
  }

  for (const [language, main, partial] of [
    ['scss', '@use "a";', 'a {\n  top: $none;\n}'],
    ['less', '@import "_a";', 'a {\n  top: @none;\n}'],
    ['less', '@import "_a";', '\n@import "gone";'],
  ]) {
    it(`${language}: names the file and line of ${partial.split('\n')[1].trim()}`, async () => {
      const error = await failure(build({ [`css/main.${language}`]: main, [`css/_a.${language}`]: partial }));
      assert.deepEqual([error.path, error.line], [`css/_a.${language}`, 2]);
    });
  }

  it('reports warnings of Sass with their line', async () => {
    const { warnings } = await build({ 'css/main.sass': '\n@import "a"', 'css/_a.scss': '' });
    assert.deepEqual(
      warnings.map(({ path, line }) => [path, line]),
      [['css/main.sass', 2]],
    );
  });

  it('loads PostCSS plugins by name, and depends on the files that they report', async () => {
    const project = new Project({
      'css/main.css': '@import "_a.css";',
      'css/_a.css': 'a {\n  width: WIDTH }',
      'tokens/width.txt': '1px',
      'node_modules/tokens/package.json': '{ "version": "1.0.0" }',
      'node_modules/tokens/index.js': `module.exports = ({ dir }) => ({
        postcssPlugin: 'tokens',
        Once(root, { result }) {
          result.messages.push({ type: 'dir-dependency', dir });
          root.walkDecls((decl) => {
            decl.value = require('fs').readFileSync(dir + '/width.txt', 'utf8');
            decl.warn(result, 'replaced');
          });
        },
      });`,
    });
    const postcss = { plugins: [['tokens', { dir: project.path('tokens') }]] };
    const builder = project.builder(styles('css', { postcss, minify: true }));
    const { warnings } = await builder.build();
    assert.deepEqual(warnings, [{ message: 'tokens: replaced', node: 'styles', path: 'css/_a.css', line: 2 }]);
    project.write({ 'tokens/width.txt': '22px' });
    assert.equal((await builder.build()).files['main.css'], 'a{width:22px}');
    assert.match((await failure(project.build(styles('css', { postcss: ['absent'] })))).reason, /npm install absent/);
  });

  it('follows a plugin of the project and what it imports, in a new builder too', async () => {
    const project = new Project({
      'css/a.css': 'a { top: 0 }',
      'shift.ts': `import { by } from './by';
        export default () => ({ postcssPlugin: 'shift', Once: (root: any) => void (root.first.first.value = by) });`,
    });
    for (const by of ['1px', '22px']) {
      project.write({ 'by.js': `export const by = '${by}';` });
      const { files } = await project.build(styles('css', { postcss: ['./shift.ts'], minify: true }), CACHED);
      assert.equal(files['a.css'], `a{top:${by}}`);
    }
  });

  it('follows the environment of Browserslist and of Sass', async () => {
    const project = new Project({
      'css/a.scss': '@use "far";',
      'one/_far.scss': 'a { inset: 0 }',
      'two/_far.scss': 'b { inset: 0 }',
      '.browserslistrc': '[new]\nchrome 120\n[old]\nsafari 12',
    });
    for (const name of ['BROWSERSLIST_ENV', 'SASS_PATH']) {
      const before = process.env[name];
      afterTest(() =>
        before === undefined ? delete process.env[name] : Object.assign(process.env, { [name]: before }),
      );
    }
    for (const [env, css] of [
      [{ BROWSERSLIST_ENV: 'new', SASS_PATH: project.path('one') }, /^a\{inset/],
      [{ BROWSERSLIST_ENV: 'old' }, /^a\{top/],
      [{ SASS_PATH: project.path('two') }, /^b\{top/],
    ]) {
      Object.assign(process.env, env);
      const { files } = await project.build(styles('css', { targets: 'browserslist config', minify: true }), CACHED);
      assert.match(files['a.css'], css);
    }
  });

  it('answers a query by the calendar in every build', async () => {
    const builder = new Project({ 'css/a.css': 'a { top: 0 }' }).builder(styles('css', { targets: 'last 9 years' }));
    await builder.build();
    assert.equal(processed(await builder.build()).styles, 1);
  });

  it('leaves minified what a plugin has minified', async () => {
    const squeeze = {
      postcssPlugin: 'squeeze',
      OnceExit(root) {
        root.first.raws.between = '';
        root.first.first.raws.before = '';
      },
    };
    const result = await build({ 'css/a.css': 'a {\n  top: 0;\n}' }, { minify: false, postcss: [squeeze] });
    assert.equal(result.files['a.css'], 'a{top:0}');
  });

  it('leaves minified what cssnano has minified, however the source is spaced', async () => {
    const built = async (postcss) =>
      (await build({ 'css/a.css': '/*! A */a{color:red}' }, { minify: false, postcss })).files['a.css'];
    assert.equal(await built(['cssnano']), '/*! A */\na{color:red}');
    assert.equal(await built([idle]), '/*! A */\na {\n  color: red;\n}\n');
  });

  it('keeps what autoprefixer writes for the browsers of the project, as they change', async () => {
    const project = new Project({
      '.browserslistrc': 'ie 10\nfirefox 50',
      'css/a.css':
        'a { user-select: none; display: flex; top: 0; right: 0; bottom: 0; left: 0 } ::placeholder { top: 0 }',
    });
    const builder = project.builder(styles('css', { postcss: ['autoprefixer'], minify: true }));
    const css = (await builder.build()).files['a.css'];
    const kept = ['-ms-user-select', '-moz-user-select', 'display:-ms-flexbox;', '::-moz-placeholder{', 'right:0'];
    for (const text of [...kept, '-webkit-user-select']) assert.equal(css.split(text).length, 2, text);
    project.write({ '.browserslistrc': 'chrome 120' });
    assert.doesNotMatch((await builder.build()).files['a.css'], /-ms-|-moz-/);
  });

  it('keeps the value that a plugin puts before a variable', async () => {
    const fallback = {
      postcssPlugin: 'fallback',
      Once: (root) => root.walkDecls((decl) => void decl.cloneBefore({ value: '0' })),
    };
    const { files } = await build({ 'css/a.css': 'a {\n  top: var(--t) }' }, { postcss: [fallback] });
    assert.equal(files['a.css'], 'a{top:0;top:var(--t)}');
  });

  it('follows the configuration of Browserslist in each of its forms', async () => {
    const project = new Project({ 'css/a.css': 'a { inset: 0 }' });
    const builder = project.builder(styles('css', { targets: 'browserslist config', minify: true }));
    const shared = 'node_modules/browserslist-config-ours';
    const edits = [
      { '.browserslistrc': 'chrome 120' },
      { '.browserslistrc': 'safari 12' },
      { '.browserslistrc': null, 'package.json': '{ "browserslist": ["chrome 120"] }' },
      {
        'package.json': '{ "browserslist": ["extends browserslist-config-ours"] }',
        [`${shared}/index.js`]: 'module.exports = require("./list.json");',
        [`${shared}/list.json`]: '["safari 12"]',
      },
      { [`${shared}/list.json`]: '["chrome 120"]' },
      { [`${shared}/list.json`]: '["> 5% in my stats"]', 'browserslist-stats.json': '{ "safari": { "12": 50 } }' },
      { 'browserslist-stats.json': '{ "chrome": { "120": 50 } }' },
    ];
    for (const [index, edit] of edits.entries()) {
      project.write(edit);
      assert.match((await builder.build()).files['a.css'], index % 2 ? /top:0/ : /inset:0/, JSON.stringify(edit));
    }
  });

  it('keeps every licence comment once, and maps past them', async () => {
    const { files } = await build(
      {
        'css/main.scss': '@use "a"; @import "_b.css"; /* plain */ m { /*! A */ content: "/*! no */" }',
        'css/_a.scss': '/*! A */ a { top: 0 }',
        'css/_b.css': '/* @license B\n MIT */\n\nb { left: 0 }',
      },
      { sourceMap: true },
    );
    assert.match(
      files['main.css'],
      /^\/\* @license B\n MIT \*\/\n\/\*! A \*\/\nb\{left:0\}a\{top:0\}m\{content:"\/\*! no/,
    );
    const entry = new SourceMap(JSON.parse(files['main.css.map'])).findEntry(3, 0);
    assert.deepEqual([entry.originalSource, entry.originalLine], ['css/_b.css', 3]);
  });

  for (const [language, main, font] of [
    ['css', '@import "theme";', '@font-face { src: url(../files/f.woff2?v) }'],
    [
      'scss',
      '@use "theme";',
      '$dir: "../files"; @mixin m { src: url("#{$dir}/f.woff2?v"); } @font-face { @include m; }',
    ],
    ['scss', '@use "theme";', '@font-face { src: url("~base/files/f.woff2?v") }'],
    ['less', '@import "theme";', '@dir: "../files"; @font-face { src: url("@{dir}/f.woff2?v") }'],
  ]) {
    it(`${language}: copies the font of a package that a package imports, laid out as by pnpm`, async () => {
      const store = 'node_modules/.pnpm/theme@1/node_modules';
      const project = new Project({
        [`css/main.${language}`]: main,
        [`${store}/theme/index.${language}`]: main.replace('theme', 'base/font'),
        [`${store}/base/package.json`]: `{ "exports": { "./*": { "style": "./src/*.${language}" } } }`,
        [`${store}/base/src/font.${language}`]: font,
        [`${store}/base/files/f.woff2`]: PNG,
      });
      fs.symlinkSync(project.path(`${store}/theme`), project.path('node_modules/theme'), 'junction');
      const result = await project.build(styles('css', { minify: true }));
      const [, path] = /^@font-face\{src:url\((f-\w+\.woff2)\?v\)\}$/.exec(result.files['main.css']);
      assert.deepEqual(result.bytes(path), PNG);
    });
  }

  it('refuses a destDir outside the output', () => {
    assert.throws(() => styles('css', { destDir: '../x' }), /inside the output/);
  });
});
