// Imports go one way, so that each file and folder can be read with only those before it in mind.
import assert from 'node:assert/strict';
import { join, posix } from 'node:path';
import fs from 'fs-extra';
import { ROOT } from '../support/project.js';

const filesIn = (root) =>
  fs.readdirSync(join(ROOT, root), { recursive: true }).map((file) => `${root}/${file.replaceAll('\\', '/')}`);

/** Each pair of a source file and another that it imports: at once, later, or only for types. */
function importsIn(root) {
  return filesIn(root)
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) =>
      [...fs.readFileSync(join(ROOT, file), 'utf8').matchAll(/(?:from |import[ (])'(\.[^']+)\.[jt]s'/g)].map(
        ([, specifier]) => [file, `${posix.join(posix.dirname(file), specifier)}.ts`],
      ),
    );
}

/** The folder that a file lies in, or the file itself if it is at the top. */
const partOf = (file) => /^\w+\/((?:shared\/)?[^/.]+)/.exec(file)[1];

const importsOfParts = (root) =>
  importsIn(root)
    .filter(([, to]) => to.startsWith(`${root}/`))
    .map((pair) => pair.map(partOf))
    .filter(([from, to]) => from !== to);

const shown = (pairs) => [...new Set(pairs.map((pair) => pair.join(' → ')))].sort();

/** Taking away, again and again, whatever imports nothing or is imported by nothing leaves the circles. */
function circlesIn(pairs) {
  const [importers, imported] = [0, 1].map((side) => new Set(pairs.map((pair) => pair[side])));
  const left = pairs.filter(([from, to]) => imported.has(from) && importers.has(to));
  return left.length === pairs.length ? shown(left) : circlesIn(left);
}

describe('the files', () => {
  it('import each other in no circle, not even for a type', () => {
    const pairs = ['lib', 'nodes', 'components', 'themes'].flatMap(importsIn);
    assert.ok(pairs.length > 1000);
    assert.deepEqual(circlesIn(pairs), []);
    assert.notDeepEqual(circlesIn([...pairs, pairs[0].toReversed()]), []);
  });
});

describe('the folders', () => {
  it('of lib/ import only those above them in the table of docs/architecture.md', () => {
    const page = fs.readFileSync(join(ROOT, 'docs', 'architecture.md'), 'utf8');
    const order = [...page.matchAll(/^\| `lib\/(\w+)\/` /gm)].map(([, name]) => name).concat('worker', 'index');
    const isAbove = (from, to) => order.slice(0, Math.max(0, order.indexOf(from))).includes(to);
    assert.deepEqual(shown(importsOfParts('lib').filter(([from, to]) => !isAbove(from, to))), []);
  });

  it('of nodes/ import each other in no circle', () => {
    const pairs = importsOfParts('nodes');
    assert.ok(pairs.length > 100);
    assert.deepEqual(circlesIn(pairs), []);
  });

  it('of nodes/shared/ import no feature', () => {
    const isShared = (file) => file.startsWith('nodes/shared/');
    assert.deepEqual(shown(importsIn('nodes').filter(([from, to]) => isShared(from) && !isShared(to))), []);
  });

  it('of test/ mirror those of lib/ and nodes/', () => {
    for (const root of ['lib', 'nodes']) {
      const parts = new Set(filesIn(root).map(partOf));
      const tests = filesIn(`test/${root}`).filter((file) => file.endsWith('.js'));
      const strays = tests.filter((file) => !parts.has(partOf(file.slice('test/'.length))));
      assert.deepEqual(strays, []);
    }
  });
});
