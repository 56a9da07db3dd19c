import assert from 'node:assert/strict';
import fs from 'fs-extra';
import { page } from '../support/project.js';
import { eventually, servedByCommand } from '../support/server.js';
import { shareProcess } from '../support/shared-process.js';
import { Starter } from '../support/starter.js';

async function clean(project, env) {
  const { code, stderr } = await project.cli(['build', '--dev', '--no-cache', '--output-path', 'clean'], env);
  assert.equal(code, 0, stderr);
  return project.contents('clean');
}

/** Small edits that reach far, each as a step of its own. */
const EDITS = [
  (site) => site.edit('src/blog/fog.md', 'at breakfast', 'at [noon](terns.md)'),
  (site) => site.edit('src/blog/fog.md', 'A morning of fog', 'A morning of FOG'),
  (site) => site.edit('src/blog/terns.md', /^date: .*/m, 'date: 2020-01-01\npermalink: /blog/birds/'),
  (site) => site.write({ 'theme/strings/en.yaml': 'nav: { skip: Jump }', 'theme/custom.css': 'p { color: red }' }),
  (site) => site.write({ 'theme/layouts/partials/footer.hbs': '{{> footer.original}}Mine', 'theme/strings': null }),
  (site) =>
    site.write({
      'src/blog/new.md': page({ title: 'New', date: '2026-12-01', layout: 'post', tags: ['Odd'] }, 'Text.'),
    }),
  (site) => site.write({ 'src/blog/new.md': null, 'src/de/blog/fog.md': null }),
];

describe('the example site', function () {
  shareProcess();

  // Some twenty builds, half of which encode every picture. The limit is only there to end a hang.
  this.timeout(600_000);

  it('is the same in any time zone and locale, and all in the cache when copied elsewhere', async () => {
    const site = await Starter.create();
    const output = await site.publish('--dev');
    assert.deepEqual(await clean(site, { TZ: 'Pacific/Kiritimati', LC_ALL: 'tr_TR.UTF-8' }), output);
    assert.deepEqual(await clean(site, { TZ: 'America/Adak', LC_ALL: 'ar_EG.UTF-8' }), output);

    const copy = new Starter();
    fs.copySync(site.cwd, copy.cwd, { filter: (file) => file !== site.path('dist') });
    fs.emptyDirSync(site.cwd);
    const { stdout } = await copy.spawn(['build', '--dev', '--verbose']);
    assert.match(stdout, /^markdown +cached/m);
    assert.deepEqual(stdout.match(/^(?!source |merge).* ran .*/gm), null);
    assert.deepEqual(copy.contents(), output);
  });

  it('equals a clean build after each edit, with serve and build running at once', async () => {
    const site = await Starter.create();
    const [server] = await Promise.all([servedByCommand(site), site.publish('--dev')]);
    let before = site.contents();
    for (const edit of EDITS) {
      edit(site);
      // In a new process, so that the two builds cannot agree by remembering the same thing.
      const { code, stderr } = await site.spawn(['build', '--dev']);
      assert.equal(code, 0, stderr);
      const expected = await clean(site);
      assert.notDeepEqual(expected, before);
      assert.deepEqual(site.contents(), expected);
      await eventually(async () => {
        for (const path of Object.keys({ ...before, ...expected })) {
          const { status, text } = await server.get(encodeURI(`/${path}`));
          assert.equal(path in expected ? text : status, expected[path] ?? 404, path);
        }
      });
      before = expected;
    }
  });
});
