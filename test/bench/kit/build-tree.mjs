// node build-tree.mjs CHECKOUT FOLDER CALLS: prints the mean processor time of `buildTree` with a plain loop, in milliseconds.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

const [checkout, folder, calls] = process.argv.slice(2);
const { buildTree, metal } = await import(pathToFileURL(`${checkout}/build/lib/index.js`));

async function build() {
  const node = metal(folder, (files) => {
    for (const path in files) files[path] = files[path].toUpperCase();
  });
  // Reading the result counts, since contents may be made only when they are asked for.
  return Object.values((await buildTree(node)).files);
}

// The first call loads code that later ones find ready.
const texts = await build();
assert.equal(texts.filter((text) => text.startsWith('# FILE')).length, readdirSync(folder).length);
const start = process.cpuUsage();
for (let call = 0; call < calls; call++) await build();
const { user, system } = process.cpuUsage(start);
console.log((user + system) / 1000 / calls);
