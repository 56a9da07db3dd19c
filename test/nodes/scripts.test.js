import assert from 'node:assert/strict';
import { runInNewContext } from 'node:vm';
import { metal, source } from 'brocsmith';
import { scripts } from 'brocsmith/nodes';
import { buildSync } from 'esbuild';
import fs from 'fs-extra';
import { failure, Project, processed } from '../support/project.js';

const BINARY = Buffer.from([71, 0, 255, 1]);
const build = (files, options) => new Project(files).build(scripts('js', options));

/** What a script passes to `report`. */
function run(code) {
  const reports = [];
  runInNewContext(code, { report: (value) => reports.push(value) });
  return reports;
}

describe('scripts', () => {
  it('bundles TypeScript, generated files and packages, and shakes out what is unused', async () => {
    const project = new Project({
      'js/main.ts': `import { used } from './lib/words.js'; import made from './made/value.json'; import kit from 'kit';
        import './made/uses-kit'; const all: string[] = [used, made, kit]; report(all.join());`,
      'js/lib/words.ts': '\ufeffexport const used = "é";\r\nexport const unused = "never";',
      'js/types.d.ts': 'declare const report: any;',
      'js/video.ts': BINARY,
      'node_modules/kit/index.js': 'module.exports = "kit";',
    });
    const made = { 'made/value.json': '"made"', 'made/uses-kit.js': 'import kit from "kit"; report(kit);' };
    const result = await project.build(
      source('js')
        .pipe(metal, (files) => void Object.assign(files, made))
        .pipe(scripts, { entries: 'main.ts', destDir: 'assets' }),
    );
    assert.deepEqual(Object.keys(result.files), ['assets/main.js', 'made/value.json', 'video.ts']);
    assert.deepEqual(run(result.files['assets/main.js']), ['kit', 'é,made,kit']);
    assert.doesNotMatch(result.files['assets/main.js'], /never/);
    assert.deepEqual(result.bytes('video.ts'), BINARY);
  });

  it('writes the CSS that an entry imports beside it, in place of the imported files', async () => {
    const files = {
      'js/a.ts': 'import "./a.css"; import "./b.css";',
      'js/a.css': 'a { top: 0 }',
      'js/b.css': 'b { left: 0 }',
    };
    const result = await build(files, { minify: true });
    assert.deepEqual([Object.keys(result.files), result.files['a.css']], [['a.css', 'a.js'], 'a{top:0}b{left:0}\n']);
  });

  it('warns of a glob that matches no entry', async () => {
    const { warnings } = await build({ 'js/a.ts': '' }, { entries: 'js/*.ts' });
    assert.match(warnings[0].message, /No entry matches "js\/\*\.ts"/);
  });

  it('passes options to esbuild, and refuses unknown ones', async () => {
    const files = { 'js/A.JS': 'import "./kept.js"; report(MODE);', 'js/kept.js': '' };
    const options = {
      entries: 'A.JS',
      minify: true,
      format: 'esm',
      define: { MODE: '"live"' },
      external: ['./js/kept.js'],
    };
    assert.match((await build(files, options)).files['A.js'], /^import".*kept.js";report\("live"\);\n$/);
    assert.throws(() => scripts('js', { defines: {} }), /Did you mean "define"/);
    assert.match((await failure(build(files, { format: 'umd' }))).reason, /umd/);
  });

  for (const [fault, text] of [
    ['syntax error', 'const a = 1;\nconst b = ;'],
    ['missing file', '\nimport "./gone.js";'],
    ['missing package', '\nimport "gone";'],
  ]) {
    it(`names the file and line of a ${fault}`, async () => {
      const error = await failure(build({ 'js/main.js': 'import "./_a.ts";', 'js/_a.ts': text }));
      assert.deepEqual([error.path, error.line], ['js/_a.ts', 2]);
    });
  }

  it('rebuilds an entry when what it read, or looked for, changes', async () => {
    const project = new Project({
      'js/main.js': 'import "./_near"; import "../shared/far"; import "kit"; import "@/alias";',
      'js/other.js': 'report("other")',
      'js/_near.js': 'report("near")',
      'shared/far.js': 'report("far")',
      'shared/alias.js': 'report("alias")',
      'tsconfig.json': '{ "extends": "./base.json" }',
      'base.json': '{ "compilerOptions": { "paths": { "@/*": ["./shared/*"] } } }',
      'node_modules/kit/package.json': '{ "main": "one.js" }',
      'node_modules/kit/one.js': 'require("./inner")',
      'node_modules/kit/inner.js': 'report("inner")',
      'node_modules/kit/two.js': 'report("node_modules/kit/package.json")',
    });
    const builder = project.builder(scripts('js'));
    assert.deepEqual(run((await builder.build()).files['main.js']), ['near', 'far', 'inner', 'alias']);
    const edits = [
      'js/_near.js',
      'js/_near.ts',
      'shared/far.js',
      'shared/far.ts',
      'shared/alias.ts',
      'node_modules/kit/inner.js',
    ];
    for (const path of [...edits, 'node_modules/kit/package.json']) {
      project.write({ [path]: path.endsWith('.json') ? '{ "main": "two.js" }' : `report("${path}")` });
      const result = await builder.build();
      assert.ok(run(result.files['main.js']).includes(path), path);
      assert.deepEqual(processed(result), { scripts: 1 }, path);
    }
    project.write({ 'base.json': '{ "compilerOptions": { "paths": { "@/*": ["./js/other.js"] } } }' });
    assert.ok(run((await builder.build()).files['main.js']).includes('other'));
  });

  for (const options of [{ sourceMap: true }, { sourceMap: 'inline' }]) {
    it(`gives the same bytes at any depth, with linked packages and ${JSON.stringify(options)}`, async () => {
      const store = new Project({
        'node_modules/kit/index.js': 'module.exports = require("./b")',
        'node_modules/kit/b.js': '',
      });
      const outputs = [];
      for (const folder of ['a', 'deep/er/b']) {
        const project = new Project({ [`${folder}/js/100% main.js`]: 'import kit from "kit"; report(kit);' });
        fs.symlinkSync(store.path('node_modules'), project.path(`${folder}/node_modules`), 'junction');
        outputs.push({ ...(await project.build(scripts('js', options), { cwd: project.path(folder) })).files });
      }
      assert.deepEqual(outputs[0], outputs[1]);
      const map = outputs[0]['100% main.js.map'] ?? atob(outputs[0]['100% main.js'].split('base64,')[1]);
      assert.deepEqual(JSON.parse(map).sources, [
        'node_modules/kit/b.js',
        'node_modules/kit/index.js',
        'js/100% main.js',
      ]);
    });
  }

  it('shares chunks with splitting, and files between entries without it', async () => {
    const entry = 'import url from "./_shared.js"; report(url);';
    const files = {
      'js/a.js': entry,
      'js/b.js': entry,
      'js/_shared.js': 'export { default } from "./x.bin";',
      'js/x.bin': BINARY,
    };
    const names = async (options) =>
      Object.keys((await build(files, { destDir: 'out', loader: { '.bin': 'file' }, ...options })).files).map((path) =>
        path.replace(/-\w{8}\./, '-#.'),
      );
    assert.deepEqual(await names(), ['out/a.js', 'out/b.js', 'out/x-#.bin', 'x.bin']);
    assert.deepEqual(await names({ splitting: true }), [
      'out/a.js',
      'out/b.js',
      'out/chunk-#.js',
      'out/x-#.bin',
      'x.bin',
    ]);
  });

  it('gives what esbuild alone gives, as package.json and tsconfig.json steer it', async () => {
    const project = new Project({
      'js/main.tsx':
        'import "./_io"; import "./_off.js"; import "../lib"; import old from "./_old.cjs"; report(old, <b />);',
      'js/_io.js': 'report("node")',
      'js/_web.js': 'report("web")',
      'js/_off.js': 'report("off")',
      'js/_old.cjs': 'exports.__esModule = true; exports.default = 1;',
      'lib/index.js': 'report("index")',
      'lib/start.js': 'report("start")',
    });
    const builder = project.builder(scripts('js'));
    let before;
    for (const edit of [
      {},
      { 'package.json': '{ "browser": { "./js/_io.js": "./js/_web", "./js/_off.js": false } }' },
      { 'js/_web.ts': 'report("typed")' },
      { 'lib/package.json': '{ "main": "start.js" }' },
      { 'js/package.json': '{ "type": "module" }' },
      { 'jsconfig.json': '{ "compilerOptions": { "jsxFactory": "h" } }' },
      { 'js/tsconfig.json': '{ "extends": "../base" }', 'base.json': '{ "compilerOptions": { "jsxFactory": "k" } }' },
      { 'base.json': '{ "compilerOptions": { "jsxFactory": "mm" } }' },
    ]) {
      project.write(edit);
      const alone = { entryPoints: ['js/main.tsx'], absWorkingDir: project.cwd, bundle: true, write: false };
      const { text } = buildSync(alone).outputFiles[0];
      assert.equal((await builder.build()).files['main.js'], text);
      assert.notEqual(text, before);
      before = text;
    }
  });

  it('follows the files that an import with a variable can mean', async () => {
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it is the script's
    const project = new Project({ 'js/main.js': 'report(require(`../words/${"" + NAME}.json`))', 'words/a.json': '1' });
    const builder = project.builder(scripts('js'));
    await builder.build();
    for (const name of ['b', '.deep/er', '.deep/est']) {
      project.write({ [`words/${name}.json`]: '2' });
      assert.ok((await builder.build()).files['main.js'].includes(`words/${name}.json`), name);
    }
    project.write({ 'js/main.js': 'import("./" + NAME + ".json")', 'js/a.json': '1' });
    const made = source('js').pipe(metal, (files) => void Object.assign(files, { 'made.json': '1' }));
    assert.match((await project.build(scripts(made))).warnings[0].message, /misses js\/made.json/);
  });

  for (const options of [{}, { format: 'esm', sourceMap: true }, { splitting: true, minify: true }]) {
    it(`bundles workers and leads their URLs to them, with ${JSON.stringify(options)}`, async () => {
      const project = new Project({
        'js/deep/main.ts': 'new Worker(new URL("../work/sum.ts", import.meta.url));',
        'js/work/sum.ts': `import { n } from './n'; report(n as number);
          new SharedWorker(new URL('inner.js?a', import.meta.url), { type: 'module' });`,
        'js/work/n.ts': 'export const n = 1;',
        'js/work/inner.js': 'await 0; new Worker(new URL("./inner.js", import.meta.url));',
      });
      const builder = project.builder(scripts('js', { entries: 'deep/main.ts', destDir: 'out', ...options }));
      /** Runs a script as a browser would, and gives the path of the worker that it starts. */
      const start = (files, path, reports = []) => {
        const href = `https://example.com/${path}`;
        let started;
        const Worker = class {
          constructor(url) {
            started = url.pathname.slice(1);
          }
        };
        const code = files[path].replaceAll('import.meta.url', `"${href}"`).replace('await', '');
        runInNewContext(code, {
          URL,
          Worker,
          SharedWorker: Worker,
          location: { href },
          report: (n) => reports.push(n),
        });
        return started;
      };
      for (const n of [1, 22]) {
        project.write({ 'js/work/n.ts': `export const n = ${n};` });
        const { files, warnings } = await builder.build();
        const reports = [];
        const sum = start(files, 'out/deep/main.js');
        const inner = start(files, sum, reports);
        assert.match(`${sum} ${inner}`, /^out\/sum-\w+\.js out\/inner-\w+\.js$/);
        assert.deepEqual([reports, start(files, inner), warnings], [[n], inner, []]);
        if (options.sourceMap) assert.match(files[`out/${/URL=(.*)/.exec(files[sum])[1]}`], /js\/work\/n.ts/);
      }
    });
  }

  it('depends on what a plugin loads and watches', async () => {
    const project = new Project({
      'js/main.js': 'import a from "./a.word"; report(a);',
      'js/a.word': 'a',
      'end.txt': '!',
    });
    const load = ({ path }) => ({
      contents: fs.readFileSync(path, 'utf8') + project.read('end.txt'),
      loader: 'text',
      watchFiles: [project.path('end.txt')],
    });
    const plugin = { name: 'words', setup: (esbuild) => esbuild.onLoad({ filter: /\.word$/ }, load) };
    const builder = project.builder(scripts('js', { plugins: [plugin] }));
    await builder.build();
    project.write({ 'js/a.word': 'bb' });
    assert.deepEqual(run((await builder.build()).files['main.js']), ['bb!']);
    project.write({ 'end.txt': '??' });
    assert.deepEqual(run((await builder.build()).files['main.js']), ['bb??']);
  });
});
