// npm run check-package: installs brocsmith as users do, with npm, pnpm and Yarn, packed and from git, and uses it. It needs the registry.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fs from 'fs-extra';
import { plain } from '../support/pictures.js';
import { cleanUp, Project, ROOT } from '../support/project.js';

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
const npm = (cwd, ...args) => run(cwd, process.execPath, process.env.npm_execpath, '--silent', ...args);
const PNPM = join(ROOT, 'node_modules', 'pnpm', 'bin', 'pnpm.cjs');
const pnpm = (cwd, ...args) => run(cwd, process.execPath, PNPM, '--silent', ...args);

const USE = `
  const pages = metal([], () => Object.fromEntries(Array.from({ length: 600 }, (_, i) => [i + '.md', '*' + i + '*'])));
  let threads = 0;
  process.on('worker', (worker) => worker.once('message', () => threads++));
  const slowly = metal(pages, (_, ctx) => ctx.each('**', { module: 'task.mjs' }));
  buildTree(slowly.pipe(markdown)).then(({ files }) => console.log(files['7.html'].trim(), threads));`;

const FILES = {
  'task.mjs': 'export default () => new Promise((done) => setTimeout(done, 40));',
  'use.mjs': `import { buildTree, metal } from 'brocsmith'; import { markdown } from 'brocsmith/nodes'; ${USE}`,
  'use.cjs': `const { buildTree, metal } = require('brocsmith'); const { markdown } = require('brocsmith/nodes'); ${USE}`,
  'peer.mjs': `import { buildTree, metal } from 'brocsmith'; import { inPlace, metadata } from 'brocsmith/nodes';
    const pages = metal([], () => ({ 'a.mustache': '{{word}}' })).pipe(metadata, { word: 'filled' });
    console.log((await buildTree(pages.pipe(inPlace))).files['a.html']);`,
  'wrong.ts': `import { source } from 'brocsmith';
    import { markdown, permalinks } from 'brocsmith/nodes';
    // @ts-expect-error
    source('src').pipe(markdown, { headingId: false });
    // @ts-expect-error
    source('src').pipe(permalinks, { pattern: 1 });`,
};

async function served(cwd, bin) {
  const server = spawn(process.execPath, [bin, 'serve', '--port', '0'], { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(server, 'exit');
  try {
    let printed = '';
    for await (const text of server.stdout.iterator({ destroyOnReturn: false })) {
      printed += text;
      const url = /http\S+(?=\s)/.exec(printed)?.[0];
      if (url) return await (await fetch(url)).text();
    }
    assert.fail(`The server ended: ${printed}`);
  } finally {
    server.kill();
    await ended;
  }
}

function megabytesIn(folder) {
  const files = fs.readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  // esbuild's program has two names.
  const stats = files.map(({ parentPath, name }) => fs.statSync(join(parentPath, name)));
  const sizes = new Map(stats.map(({ ino, size }) => [ino, size]));
  return Math.round([...sizes.values()].reduce((sum, size) => sum + size, 0) / 1e6);
}

/** Without any optional peer, one command builds a folder, and says once what is missing. */
async function checkThemesAlone(project, bin) {
  const pages = { 'manual/README.md': '# Knots\n\n```js\nlet knot;\n```\n\n![Rope](rope.jpg)\n' };
  const photo = plain(40, 30).withExif({ IFD3: { GPSLatitudeRef: 'N', GPSMapDatum: 'Harbour wall' } });
  project.write({ ...pages, 'manual/bowline.md': '# Bowline', 'manual/rope.jpg': await photo.jpeg().toBuffer() });
  assert.match(project.read('manual/rope.jpg', 'latin1'), /Harbour wall/);
  for (const theme of ['blog', 'docs']) {
    const flags = ['--theme', theme, '--source', 'manual', '--url', 'https://example.org/', '--strict'];
    const { code, stdout, stderr } = await project.node([bin, 'build', ...flags]);
    assert.deepEqual([code, stderr, stdout.match(/npm install shiki sharp/g)?.length], [0, '', 1]);
    const output = project.contents('dist', 'latin1');
    assert.match(output['index.html'], /<h1[^>]*>Knots.*let knot;.*rope\.\w+\.jpg/s);
    assert.doesNotMatch(Object.values(output).join(), /Harbour wall/);
  }
}

async function checkStarter(project, template, manager, bin) {
  manager(project.cwd, 'exec', '--', 'brocsmith', 'init', template, '--template', template);
  const { brocsmith, ...others } = fs.readJsonSync(project.path(`${template}/package.json`)).dependencies;
  assert.match(brocsmith, /^(git\+)?file:/, 'The site asks for the copy that made it.');
  manager(project.cwd, 'add', ...Object.entries(others).map(([name, range]) => `${name}@${range}`));
  const { code, stderr } = await project.node([bin, 'build', '--strict', '--cwd', template]);
  assert.deepEqual([code, stderr], [0, '']);
  const [title] = /<title>.*?<\/title>/.exec(project.read(`${template}/dist/index.html`));
  assert.ok((await served(project.path(template), bin)).includes(title));
}

async function check(form, specifier, manager = npm) {
  const project = new Project({ 'package.json': '{ "private": true, "type": "module" }', ...FILES });
  const { cwd } = project;
  const started = performance.now();
  manager(cwd, 'add', specifier);
  const seconds = Math.round((performance.now() - started) / 1000);
  console.log(`${form}: installed in ${seconds} s, ${megabytesIn(project.path('node_modules'))} MB`);
  const { peerDependencies, bin: bins } = fs.readJsonSync(project.path('node_modules/brocsmith/package.json'));
  assert.deepEqual(
    [...Object.keys(peerDependencies), 'mocha', 'typescript'].filter((name) =>
      fs.existsSync(project.path(`node_modules/${name}`)),
    ),
    [],
  );

  const bin = project.path(`node_modules/brocsmith/${bins.brocsmith}`);
  await checkThemesAlone(project, bin);
  for (const template of ['blog', 'docs']) await checkStarter(project, template, manager, bin);

  for (const file of ['use.mjs', 'use.cjs']) {
    assert.deepEqual(await project.node([file], { BROCSMITH_WORKERS: '1' }), {
      code: 0,
      stdout: '<p><em>7</em></p> 1\n',
      stderr: '',
    });
  }

  const tsc = [join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc'), '--strict', '--noEmit', '--target', 'es2023'];
  const types = ['--typeRoots', join(ROOT, 'node_modules', '@types'), '--types', 'node'];
  for (const [module, resolution] of [
    ['nodenext', 'nodenext'],
    ['preserve', 'bundler'],
  ]) {
    const { stdout, code } = await project.node([
      ...tsc,
      ...types,
      '--module',
      module,
      '--moduleResolution',
      resolution,
      'wrong.ts',
      'blog/Brocfile.ts',
    ]);
    assert.deepEqual([stdout, code], ['', 0]);
  }

  manager(cwd, 'add', 'mustache');
  assert.deepEqual(await project.node(['peer.mjs']), { code: 0, stdout: 'filled\n', stderr: '' });
  console.log(`${form}: both starters, import, require, threads, types and an optional peer work`);
}

/** Under Plug'n'Play there is no node_modules, so only what Yarn starts finds a package. */
function checkYarn(packed) {
  const tools = new Project({ 'package.json': '{ "private": true }' });
  npm(tools.cwd, 'add', '@yarnpkg/cli-dist@4');
  const registry = npm(ROOT, 'config', 'get', 'registry').trim();
  const settings = {
    npmRegistryServer: registry.replace(/\/$/, ''),
    unsafeHttpWhitelist: [new URL(registry).hostname],
    globalFolder: tools.path('cache'),
    enableTelemetry: false,
  };
  const project = new Project({
    'package.json': '{ "private": true, "type": "module" }',
    'yarn.lock': '',
    '.yarnrc.yml': JSON.stringify(settings),
    ...FILES,
    // Counting threads listens to that of Yarn's loader too, which would keep the process alive.
    'use.mjs': `process.env.BROCSMITH_WORKERS = '1'; ${FILES['use.mjs'].slice(0, -1)}.then(() => process.exit());`,
  });
  const yarn = (...args) =>
    run(project.cwd, process.execPath, tools.path('node_modules/@yarnpkg/cli-dist/bin/yarn.js'), ...args);
  yarn('add', `brocsmith@file:${packed}`, 'mustache');
  for (const template of ['blog', 'docs']) {
    yarn('brocsmith', 'init', template, '--template', template);
    const { brocsmith: _, ...others } = fs.readJsonSync(project.path(`${template}/package.json`)).dependencies;
    yarn('add', ...Object.entries(others).map(([name, range]) => `${name}@${range}`));
    yarn('brocsmith', 'build', '--strict', '--cwd', template);
    assert.match(project.read(`${template}/dist/index.html`), /<title>/);
  }
  assert.equal(yarn('node', 'peer.mjs'), 'filled\n');
  assert.equal(yarn('node', 'use.mjs'), '<p><em>7</em></p> 1\n');
  assert.ok(!fs.existsSync(project.path('node_modules')));
  console.log("packed, with Yarn's Plug'n'Play: both starters, threads and an optional peer work");
}

try {
  const { cwd } = new Project();
  const packed = join(cwd, npm(ROOT, 'pack', '--pack-destination', cwd).trim().split('\n').at(-1));
  console.log(npm(ROOT, 'exec', '--', 'publint', '--strict', packed).trim());
  await check('packed', packed);
  await check('packed, with pnpm', packed, pnpm);
  checkYarn(packed);
  await check('from git', `git+${pathToFileURL(ROOT)}#${run(ROOT, 'git', 'rev-parse', 'HEAD').trim()}`);
} finally {
  await cleanUp();
}
