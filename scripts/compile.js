// Compiles lib/, nodes/ and themes/ into build/.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundle } from './bundle.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const out = join(root, 'build');
const manifest = createRequire(import.meta.url).resolve('typescript/package.json');

rmSync(out, { recursive: true, force: true });
// Code for the browser is a project of its own, so that the rest cannot use the DOM by mistake.
for (const project of [root, join(root, 'lib/server/browser')]) {
  // At this size, half of the compiler's processor time goes to threads that repeat each other's work and to collecting garbage.
  const args = [join(dirname(manifest), 'bin/tsc'), '-p', project, '--singleThreaded'];
  const { status } = spawnSync(process.execPath, args, { stdio: 'inherit', env: { GOGC: '1000', ...process.env } });
  if (status !== 0) process.exit(status ?? 1);
}

// The command checks Node's version before it loads anything else.
await bundle(
  join(out, 'lib'),
  { index: 'index.js', bin: 'cli/bin.js', main: 'cli/main.js', worker: 'worker.js', engine: 'engine/engine.js' },
  ['bin'],
);
await bundle(join(out, 'nodes'), {
  index: 'index.js',
  kit: 'kit.js',
  search: 'search/entry.js',
  anchors: 'search/anchors.js',
  shards: 'search/shards/steps.js',
  minify: 'minify-html/minify.js',
});
await bundle(join(out, 'themes'), { index: 'index.js' });
chmodSync(join(out, 'lib/cli/bin.js'), 0o755);

// The cache is tied to this hash, so that no result outlives the code that made it.
const modules = readdirSync(out, { recursive: true }).filter((name) => name.endsWith('.js'));
const hash = modules.sort().reduce((state, name) => state.update(readFileSync(join(out, name))), createHash('sha256'));
writeFileSync(join(out, 'code-hash'), hash.digest('hex'));
