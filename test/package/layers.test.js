// Imports go one way between folders, so that each can be read with only those before it in mind.
import assert from 'node:assert/strict';
import { join, posix } from 'node:path';
import fs from 'fs-extra';
import { ROOT } from '../support/project.js';

/** Each pair of a folder, or a file at the top, and another that it imports. */
function importsIn(root) {
  const files = fs.readdirSync(join(ROOT, root), { recursive: true }).filter((file) => file.endsWith('.ts'));
  const partOf = (path) => /^(shared\/)?[^/]+/.exec(path)[0].replace(/\.[jt]s$/, '');
  return files.flatMap((file) => {
    const path = file.replaceAll('\\', '/');
    return [...fs.readFileSync(join(ROOT, root, file), 'utf8').matchAll(/(?:from |import\()'(\.[^']+\.js)'/g)]
      .map(([, specifier]) => [partOf(path), partOf(posix.join(posix.dirname(path), specifier))])
      .filter(([from, to]) => from !== to);
  });
}

describe('the folders', () => {
  it('of lib/ import only those above them in the table of docs/architecture.md', () => {
    const page = fs.readFileSync(join(ROOT, 'docs', 'architecture.md'), 'utf8');
    const order = [...page.matchAll(/^\| `lib\/(\w+)\/` /gm)].map(([, name]) => name).concat('worker', 'index');
    const upwards = importsIn('lib')
      .filter(([from, to]) => !order.slice(0, Math.max(0, order.indexOf(from))).includes(to))
      .map((pair) => pair.join(' → '));
    assert.deepEqual([...new Set(upwards)].sort(), []);
  });

  it('of nodes/ import each other in no circle', () => {
    const pairs = importsIn('nodes');
    assert.ok(pairs.length > 100);
    // Taking away each part that imports nothing more leaves just the circles.
    let left = pairs;
    for (let before; before !== left.length; ) {
      before = left.length;
      const importers = new Set(left.map(([from]) => from));
      left = left.filter(([, to]) => importers.has(to));
    }
    assert.deepEqual(left, []);
  });
});
