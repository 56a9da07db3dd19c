import assert from 'node:assert/strict';
import { sep } from 'node:path';
import { merge, metal } from 'brocsmith';
import fs from 'fs-extra';
import { isSpelledSo } from '../../../build/lib/disk/spelling.js';
import { actAsUser, ignoreCaseIn, intercept, systemError } from '../../support/disk.js';
import { afterTest, failure, Project } from '../../support/project.js';

const sync = (project, input = 'src') => project.build(input, { outputPath: 'dist' });
const making = (files, name = 'maker') => metal([], () => files, { name });
const messages = ({ warnings }) => warnings.map(({ message }) => message);

const BEFORE = { a: '1', 'gone/x': 'x', 'm/edit': '1', 'm/gone': 'g', turns: 'file', 'was/folder': 'f', z: '1' };
const AFTER = { a: '2', 'm/edit': '2', 'm/new/n': 'n', 'new/n': 'n', 'turns/c': 'c', was: 'file', z: '2' };

describe('a build that cannot finish its output', () => {
  it('undoes every change, at whichever it fails', async () => {
    const project = new Project();
    await sync(project, making(BEFORE));
    project.write({ 'dist/a': 'mine' });
    const before = project.contents();
    let left;
    intercept('renameSync', (real, from, to) => {
      if (to.includes(`${sep}dist${sep}`) && left-- === 0) throw systemError('EIO');
      real(from, to);
    });
    for (let moment = 0; moment < 11; moment++) {
      left = moment;
      assert.match((await failure(sync(project, making(AFTER)))).reason, /^dist\/[\w/]+ cannot be (written|removed)/);
      assert.deepEqual([project.contents(), project.contents('.brocsmith/replaced')], [before, {}]);
    }
    left = 11;
    await sync(project, making(AFTER));
    assert.deepEqual(project.contents(), AFTER);
  });

  it('names the page and its output when a folder is not writable', async () => {
    const project = new Project({ 'src/a': '1', 'src/gone': 'g', 'src/shut/z': '1' });
    await sync(project);
    project.write({ 'src/a': '2', 'src/gone': null, 'src/shut/z': '2' });
    fs.chmodSync(project.path('dist/shut'), 0o555);
    actAsUser(project.cwd);
    const { reason } = await failure(sync(project));
    fs.chmodSync(project.path('dist/shut'), 0o755);
    assert.equal(reason, 'dist/shut/z cannot be written: permission is denied. It comes from src/shut/z.');
    assert.deepEqual(project.contents(), { a: '1', gone: 'g', 'shut/z': '1' });
  });

  for (const pattern of ['NAME', 'NAME/index.html', 'in/NAME/index.html']) {
    it(`names the page whose name in ${pattern} is too long, and builds once it is mended`, async () => {
      const project = new Project({ 'src/a': 'ü'.repeat(130) });
      const node = metal('src', (_, ctx) => ctx.each('a', ({ text }) => ({ path: pattern.replace('NAME', text) })));
      const { reason } = await failure(sync(project, node));
      assert.match(reason, /^dist\/[\wü/.]+ cannot be written: the name is too long\. It comes from src\/a\.$/);
      assert.equal(fs.existsSync(project.path('dist')), false);
      project.write({ 'src/a': 'short' });
      await sync(project, node);
      assert.deepEqual(project.contents(), { [pattern.replace('NAME', 'short')]: 'short' });
    });
  }
});

describe('the output on other disks', () => {
  it('reaches a folder that is another mount', async () => {
    const project = new Project();
    await sync(project, making(BEFORE));
    const isMounted = (file) => file.startsWith(project.path('dist/m/'));
    const refuse = (real, from, to) => {
      if (isMounted(from) !== isMounted(to)) throw systemError('EXDEV');
      real(from, to);
    };
    for (const name of ['renameSync', 'linkSync']) intercept(name, refuse);
    await sync(project, making(AFTER));
    assert.deepEqual(project.contents(), AFTER);
  });

  it('waits for a virus scanner', async () => {
    const project = new Project();
    await sync(project, making(BEFORE));
    let calls = 0;
    intercept('renameSync', (real, from, to) => {
      if (++calls % 3 !== 0) throw systemError(calls % 3 === 1 ? 'EPERM' : 'EBUSY');
      real(from, to);
    });
    assert.deepEqual([messages(await sync(project, making(AFTER))), project.contents()], [[], AFTER]);
  });

  it('is written and kept up from a project that is read-only', async () => {
    const [project, out, temporary] = [
      new Project({ 'src/a': 'a', 'src/b': 'b' }),
      new Project({ a: 'mine' }),
      new Project(),
    ];
    const { TMPDIR } = process.env;
    afterTest(() => (TMPDIR === undefined ? delete process.env.TMPDIR : Object.assign(process.env, { TMPDIR })));
    process.env.TMPDIR = temporary.cwd;
    fs.chmodSync(project.cwd, 0o555);
    afterTest(() => fs.chmodSync(project.cwd, 0o755));
    actAsUser(project.cwd, out.cwd, temporary.cwd);
    const [warning] = messages(await project.build('src', { outputPath: out.cwd }));
    assert.equal(fs.readFileSync(`${/Copies are in (\S+)\./.exec(warning)[1]}a`, 'utf8'), 'mine');
    project.write({ 'src/a': 'A', 'src/b': null });
    assert.deepEqual(messages(await project.build('src', { outputPath: out.cwd })), []);
    assert.deepEqual([out.contents('.'), fs.readdirSync(project.cwd)], [{ a: 'A' }, ['src']]);
  });

  it('loses no page from sight while the record in the project cannot be written', async () => {
    const [project, temporary] = [new Project({ 'src/a': 'a' }), new Project()];
    const { TMPDIR } = process.env;
    afterTest(() => (TMPDIR === undefined ? delete process.env.TMPDIR : Object.assign(process.env, { TMPDIR })));
    process.env.TMPDIR = temporary.cwd;
    for (const folder of ['', 'src']) fs.chmodSync(project.path(folder), 0o777);
    actAsUser(project.cwd, temporary.cwd);
    await sync(project);
    for (const [mode, name] of [
      [0o555, 'b'],
      [0o755, 'c'],
      [0o555, 'd'],
      [0o755, 'e'],
    ]) {
      // Under root, only an attempt to write shows what the acting user may not do.
      if (mode === 0o555) project.write({ '.brocsmith/.gitignore': null });
      fs.chmodSync(project.path('.brocsmith'), mode);
      fs.emptyDirSync(project.path('src'));
      project.write({ [`src/${name}`]: name });
      // As in another container, the last build knows nothing of the temporary folder.
      if (name === 'e') fs.emptyDirSync(temporary.cwd);
      const note = mode === 0o555 ? ['.brocsmith-pending.json'] : [];
      assert.deepEqual([messages(await sync(project)), fs.readdirSync(project.path('dist'))], [[], [...note, name]]);
    }
  });
});

describe('letter case and Unicode form', () => {
  it('are reported for as long as two outputs differ only in them', async () => {
    const project = new Project({ 'src/Team/index.html': '', 'src/caf\u00e9': '', 'src/other': '' });
    const builder = project.builder(merge(['src', making({ 'team/index.html': '' })]), { outputPath: 'dist' });
    const expected =
      /^dist\/Team\/index.html \(from src\/Team\/index.html\) and dist\/team\/index.html .*maker.* letter case/;
    for (const edits of [{}, {}, { 'src/other': 'edited' }]) {
      project.write(edits);
      assert.match(messages(await builder.build()).join('|'), expected);
    }
    project.write({ 'src/Team': null, 'src/cafe\u0301': '' });
    assert.match(messages(await builder.build()).join('|'), /^[^|]* differ only in Unicode form[^|]*$/);
    project.write({ 'src/caf\u00e9': null });
    assert.deepEqual(messages(await builder.build()), []);
  });

  it('stop the build on a disk that would hold only one of the two', async () => {
    const project = new Project();
    ignoreCaseIn(project.path('dist'));
    assert.match((await failure(sync(project, making({ 'A/x': '1', 'a/x': '2' })))).reason, /only in letter case/);
  });

  it('follow a rename on such a disk', async () => {
    const project = new Project();
    ignoreCaseIn(project.path('dist'));
    for (const files of [{ A: '1' }, { a: '1' }, { 'A/x': '2', 'A/y': '3' }, { 'a/x': '2', 'a/y': '3' }, { A: '4' }]) {
      assert.deepEqual([messages(await sync(project, making(files))), project.contents()], [[], files]);
    }
  });

  it('are told as the disk has them', () => {
    const project = new Project({ 'src/In/about.md': '' });
    ignoreCaseIn(project.path('src'));
    const paths = ['In/about.md', 'In/About.md', 'in/about.md'];
    assert.deepEqual(
      paths.map((path) => isSpelledSo(project.path('src'), path)),
      [true, false, false],
    );
  });
});
