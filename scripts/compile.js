// Compiles lib/ and nodes/ into build/.
import { spawnSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const manifest = createRequire(import.meta.url).resolve('typescript/package.json');

rmSync(join(root, 'build'), { recursive: true, force: true });
// Code for the browser is a project of its own, so that the rest cannot use the DOM by mistake.
for (const project of [root, join(root, 'lib/server/browser')]) {
  const { status } = spawnSync(process.execPath, [join(dirname(manifest), 'bin/tsc'), '-p', project], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(status ?? 1);
}
chmodSync(join(root, 'build/lib/cli/bin.js'), 0o755);
