import assert from 'node:assert/strict';
import { metal, source } from 'brocsmith';
import fs from 'fs-extra';
import { failure, Project } from '../../support/project.js';

const sync = (project, input = 'src', outputPath = 'dist') => project.build(input, { outputPath });
const messages = ({ warnings }) => warnings.map(({ message }) => message);
const copiesOf = (project, warning) => project.contents(/Copies are in (\S+)\/\./.exec(warning)[1]);
const leftIn = (result) => /left there: (.*)\.\n/.exec(messages(result).join())?.[1];
const RECORD = '.brocsmith/written/bcae0416621b3db4';

describe('bytes in the output that no build wrote', () => {
  it('stay where a build once wrote a file, with a warning until they are gone or claimed', async () => {
    const project = new Project({ 'src/a': 'a', 'src/in/b': 'b', 'src/in/c': 'c', 'src/link': 'l' });
    await sync(project);
    project.write({ 'src/in': null, 'src/link': null, 'dist/in/b': 'B', 'dist/link': null });
    fs.symlinkSync('a', project.path('dist/link'));
    const result = await sync(project);
    assert.deepEqual([project.contents(), result.changes.removed], [{ a: 'a', 'in/b': 'B', link: 'a' }, ['in/c']]);
    assert.equal(leftIn(result), 'in/b, link');
    assert.equal(leftIn(await sync(project)), 'in/b, link');
    project.write({ 'dist/link': null, 'src/a': 'A' });
    assert.equal(leftIn(await sync(project)), 'in/b');
    for (const list of ['in/b', '\ufeff# Mine\r\n/in/\r\n', '**/[a-c]']) {
      project.write({ '.brocsmithkeep': list });
      assert.deepEqual(messages(await sync(project)), []);
    }
    project.write({ '.brocsmithkeep': 'other' });
    assert.equal(leftIn(await sync(project)), 'in/b');
  });

  it('are named in every build when a page has come to lie behind a link', async () => {
    const project = new Project({ 'src/a': 'a', 'src/in/b': 'b' });
    await sync(project);
    fs.moveSync(project.path('dist/in'), project.path('moved'));
    fs.symlinkSync('../moved', project.path('dist/in'));
    project.write({ 'src/in': null });
    assert.deepEqual([leftIn(await sync(project)), leftIn(await sync(project))], ['in/b', 'in/b']);
    assert.deepEqual(project.contents('moved'), { b: 'b' });
  });

  it('are named though the first build after the loss of the record was killed', async () => {
    const project = new Project({ 'src/a': 'a', 'dist/plan': 'Not yet.', [`${RECORD}.pending.json`]: '[["a","x"]]' });
    assert.equal(leftIn(await sync(project)), 'plan');
  });

  it('are copied before they are replaced, with one warning for all', async () => {
    const project = new Project({ 'src/old/a': 'a', 'src/b': 'b', 'src/c': 'c', 'dist/old/a': 'theirs' });
    const [first] = messages(await sync(project));
    assert.deepEqual(copiesOf(project, first), { 'old/a': 'theirs' });
    project.write({ 'dist/b': 'X', 'dist/c': 'by hand', 'src/c': 'C', 'dist/d': 'mine', 'src/d': 'd' });
    const [second, ...others] = messages(await sync(project));
    assert.match(second, /were replaced: b, c, d\./);
    assert.deepEqual([copiesOf(project, second), others], [{ b: 'X', c: 'by hand', d: 'mine' }, []]);
    assert.deepEqual(project.contents(), { b: 'b', c: 'C', d: 'd', 'old/a': 'a' });
    assert.deepEqual(copiesOf(project, first), { 'old/a': 'theirs' });
  });

  it('stay though a build had the same file for a while', async () => {
    const project = new Project({ 'src/a': 'a' });
    await sync(project);
    project.write({ 'dist/scan.pdf': 'scan', 'src/scan.pdf': 'scan', 'dist/b': 'b', 'src/b': 'b' });
    assert.deepEqual(messages(await sync(project)), []);
    project.write({ 'src/scan.pdf': null, 'src/b': 'B' });
    const [replaced, left] = messages(await sync(project));
    assert.deepEqual(
      [project.contents(), copiesOf(project, replaced)],
      [{ a: 'a', b: 'B', 'scan.pdf': 'scan' }, { b: 'b' }],
    );
    assert.match(left, /left there: scan\.pdf/);
  });

  it('are not taken for the work of a build that was killed before it got to them', async () => {
    const project = new Project({ 'src/a': 'a' });
    await sync(project);
    const hashOfB = 'PiPoFgA5WUoziU9lZOGxNI';
    const pending = JSON.stringify([
      ['written', hashOfB],
      ['mine', hashOfB],
    ]);
    project.write({ 'dist/written': 'b', 'dist/mine': 'm', [`${RECORD}.pending.json`]: pending });
    await sync(project);
    assert.deepEqual(project.contents(), { a: 'a', mine: 'm' });
  });

  it('take bounded room, and the oldest copies go first', async () => {
    const project = new Project({ 'src/a': 'a', 'dist/a': 'mine' });
    for (const year of [2001, 2002, 2003]) {
      project.write({ [`.brocsmith/replaced/${year}/film`]: '' });
      fs.truncateSync(project.path(`.brocsmith/replaced/${year}/film`), 90_000_000);
    }
    const [warning] = messages(await sync(project));
    assert.match(warning, /the older copies in 2001 were deleted/);
    assert.deepEqual(fs.readdirSync(project.path('.brocsmith/replaced')).slice(0, -1), ['2002', '2003']);
    assert.deepEqual(copiesOf(project, warning), { a: 'mine' });
  });

  it('are told from those of 0.1 by its record and its list of pending paths', async () => {
    const project = new Project({ 'src/a': 'A', 'dist/a': 'a', 'dist/b': 'b', 'dist/c': 'mine', 'dist/half': '?' });
    const rows =
      '["a","ypeBEsobvcr6wjGzmiPcTa",-1,0,0,0],["b","PiPoFgA5WUoziU9lZOGxNI",1,5,5,5],["c","Ln0sA6lQeuJl7PW1NWiFpT",1,5,5,5]';
    project.write({
      [`${RECORD}.json`]: `{"version":1,"output":"dist","tree":"x","check":"x","files":[${rows}]}`,
      [`${RECORD}.pending.json`]: JSON.stringify(['half', 'x'.repeat(300)]),
    });
    const [copied] = messages(await sync(project));
    assert.deepEqual([project.contents(), copiesOf(project, copied)], [{ a: 'A', c: 'mine' }, { half: '?' }]);
  });
});

describe('a file that the graph reads', () => {
  for (const read of ['out/frame.txt', 'shortcut/frame.txt', 'linked.txt']) {
    it(`is not written when it is read as ${read}`, async () => {
      const project = new Project({ 'out/frame.txt': 'frame' });
      fs.symlinkSync('out', project.path('shortcut'));
      fs.symlinkSync('out/frame.txt', project.path('linked.txt'));
      const node = metal([], (_, ctx) => ({ 'frame.txt': `${ctx.readFile(read)}!` }));
      const { reason } = await failure(sync(project, node, 'out'));
      assert.ok(reason.startsWith('out/frame.txt') && reason.includes(`"${read}"`), reason);
      assert.deepEqual(project.contents('out'), { 'frame.txt': 'frame' });
    });
  }

  it('is not removed either', async () => {
    const project = new Project({ 'src/a': 'a' });
    await sync(project);
    await sync(
      project,
      metal([], (_, ctx) => ({ b: ctx.readFile('dist/a') })),
    );
    assert.deepEqual(project.contents(), { a: 'a', b: 'a' });
  });

  it('is not hidden or replaced by an output folder inside its source', async () => {
    const project = new Project({ 'src/a': 'a', 'src/guide/b': 'only copy', 'src/guide/.DS_Store': '' });
    assert.match(
      (await failure(sync(project, 'src', 'src/guide'))).reason,
      /"src\/guide" lies in the source "src".*: b\.\n/,
    );
    assert.deepEqual(fs.readdirSync(project.path('src/guide')), ['.DS_Store', 'b']);
    await sync(project, source('src', { ignore: 'guide/**' }), 'src/guide');
    assert.equal(project.read('src/guide/a'), 'a');
    project.write({ 'src/guide/c': 'only copy', 'src/c': 'c' });
    assert.match((await failure(sync(project, 'src', 'src/guide'))).reason, /: c\.\n/);
  });

  it('is not what dist/ holds when the whole project is the source', async () => {
    const project = new Project({ a: 'new', 'dist/a': 'old' });
    await sync(project, '.');
    assert.deepEqual(project.contents(), { a: 'new' });
  });
});
