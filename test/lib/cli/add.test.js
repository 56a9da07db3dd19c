import assert from 'node:assert/strict';
import { Project } from '../../support/project.js';
import { shareProcess } from '../../support/shared-process.js';

const PARTIALS = 'lib/layouts/components/_partials';
const manifest = (fields) => JSON.stringify(fields, null, 2);

/** A site beside a library, in which the section hero requires the partial button. */
const site = (files = {}) =>
  new Project({
    'Brocfile.js': "export default 'src';",
    'kit/sections/hero/manifest.json': manifest({ version: '1.9.0', requires: ['button'] }),
    'kit/sections/hero/hero.njk': 'Hero\n',
    'kit/_partials/button/manifest.json': manifest({ version: '1.9.0' }),
    'kit/_partials/button/button.css': 'a {}\n',
    'kit/_partials/button/old/part.js': 'old\n',
    ...files,
  });

async function add(project, ...args) {
  const { code, stdout, stderr } = await project.cli(['add', ...args]);
  assert.equal(code, 0, stderr);
  return stdout;
}

async function refused(project, args, code, message) {
  const before = project.contents('.');
  const result = await project.cli(['add', ...args]);
  assert.match(result.stderr, message);
  assert.equal(result.code, code);
  assert.deepEqual(project.contents('.'), before);
}

const componentsIn = (project, folder) => [
  ...new Set(Object.keys(project.contents(folder)).map((path) => path.split('/', 2).join('/'))),
];

describe('brocsmith add', () => {
  shareProcess();

  it('copies a shipped component with all that it requires, and then has nothing to do', async () => {
    const project = site();
    assert.match(
      await add(project, 'search-only'),
      /added {2}lib\/layouts\/components\/sections\/search-only: search-only \d/,
    );
    assert.deepEqual(componentsIn(project, 'lib/layouts/components'), [
      '_partials/highlight',
      '_partials/search-status',
      '_partials/search',
      'sections/search-only',
    ]);
    assert.doesNotMatch(await add(project, 'search-only'), /added|updated/);
  });

  it('reads the manifest whatever the letter case of its extension', async () => {
    const project = site({ 'kit/sections/card/manifest.JSON': manifest({ requires: ['button'] }) });
    await add(project, 'card', '--from', 'kit');
    assert.deepEqual(componentsIn(project, 'lib/layouts/components'), ['_partials/button', 'sections/card']);
  });

  it('opens a record of format 1', async () => {
    const project = site({
      'kit/_partials/plain/plain.css': 'b {}\n',
      [`${PARTIALS}/plain/plain.css`]: 'a {}\r\n',
      [`${PARTIALS}/plain/.added.json`]: '{ "plain.css": "ffLTrIV-pQfEkN_w3Rbf9k" }',
    });
    assert.match(await add(project, 'plain', '--from', 'kit'), /updated/);
  });

  it('uses layouts/ where the site has that', async () => {
    const project = site({ 'layouts/page.hbs': '' });
    await add(project, 'language-switcher');
    assert.deepEqual(componentsIn(project, 'layouts/components'), ['_partials/language-switcher']);
  });

  it('copies from a folder, with its neighbours, to where the config says', async () => {
    const config = manifest({ componentsBasePath: 'my parts', sectionsDir: 'big', partialsDir: 'small' });
    const image = Buffer.from([137, 80, 0, 13, 10, 255]);
    const project = site({
      'nunjucks-components.config.json': Buffer.from(`\ufeff${config}`, 'utf16le'),
      'kit/sections/hero/é #1.png': image,
      'kit/sections/hero/.DS_Store': '',
      'kit/_partials/button/manifest.json': manifest({ requires: ['hero', 'highlight'] }),
    });
    await add(project, 'kit/sections/hero');
    assert.deepEqual(componentsIn(project, 'my parts'), ['big/hero', 'small/button', 'small/highlight']);
    assert.deepEqual(Object.keys(project.contents('my parts/big/hero')), [
      '.added.json',
      'hero.njk',
      'manifest.json',
      'é #1.png',
    ]);
    assert.deepEqual(project.read('my parts/big/hero/é #1.png', null), image);
  });

  it('updates an unedited copy, whatever its line ends, and keeps files that the site added', async () => {
    const project = site();
    await add(project, 'button', '--from', 'kit');
    project.write({
      [`${PARTIALS}/button/button.css`]: 'a {}\r\n',
      [`${PARTIALS}/button/mine.css`]: 'mine',
      'kit/_partials/button/manifest.json': manifest({ version: '1.10.0' }),
      'kit/_partials/button/button.css': 'b {}\n',
      'kit/_partials/button/old': null,
    });
    assert.match(await add(project, 'button', '--from', 'kit'), /updated .*button 1\.9\.0 to 1\.10\.0/);
    const files = project.contents(`${PARTIALS}/button`);
    assert.deepEqual([files['button.css'], files['mine.css'], files['old/part.js']], ['b {}\n', 'mine', undefined]);
  });

  it('replaces an edited copy only with --force, and an edited requirement not even then', async () => {
    const project = site();
    await add(project, 'hero', '--from', 'kit');
    const [hero, button] = ['lib/layouts/components/sections/hero/hero.njk', `${PARTIALS}/button/button.css`];
    project.write({ [hero]: 'Mine', [button]: 'mine' });
    await refused(project, ['hero', '--from', 'kit'], 1, /edits in hero\.njk.*--force/);
    assert.match(await add(project, 'hero', '--from', 'kit', '--force'), /kept .*button: it has edits in button\.css/);
    assert.deepEqual([project.read(hero), project.read(button)], ['Hero\n', 'mine']);
  });

  it('takes a component that the site wrote itself for edited', async () => {
    await refused(
      site({ [`${PARTIALS}/button/button.css`]: 'own' }),
      ['button', '--from', 'kit'],
      1,
      /edits in button\.css/,
    );
  });

  it('goes back to an older version only with --force', async () => {
    const project = site();
    await add(project, 'button', '--from', 'kit');
    project.write({ 'kit/_partials/button/manifest.json': manifest({ version: '1.9.0-beta.1' }) });
    await refused(project, ['button', '--from', 'kit'], 1, /1\.9\.0 is newer than 1\.9\.0-beta\.1/);
    assert.match(await add(project, 'button', '--from', 'kit', '--force'), /to 1\.9\.0-beta\.1/);
  });

  const HERO = 'kit/sections/hero/manifest.json';
  for (const [what, files, args, code, message] of [
    ['an unknown name', {}, ['language-swicher'], 2, /Did you mean "language-switcher"/],
    [
      'a config in a legacy encoding',
      { 'nunjucks-components.config.json': Buffer.from('{"partialsDir":"pièces"}', 'latin1') },
      ['highlight'],
      1,
      /not UTF-8/,
    ],
    ['a missing folder', {}, ['./nowhere'], 2, /is not a folder/],
    ['the site itself', {}, ['.'], 2, /not a component/],
    [
      'a missing requirement',
      { 'kit/_partials': null },
      ['kit/sections/hero'],
      1,
      /hero\/manifest\.json:3\n.*requires "button"/,
    ],
    [
      'a requirement that is a path',
      { [HERO]: manifest({ requires: ['../x'] }) },
      ['kit/sections/hero'],
      1,
      /list of the names/,
    ],
    ['a broken manifest', { [HERO]: '{\n\n  nope }' }, ['kit/sections/hero'], 1, /manifest\.json:3\n.*JSON/],
    [
      'a wrong setting',
      { 'nunjucks-components.config.json': manifest({ partialsDir: 1 }) },
      ['highlight'],
      1,
      /config\.json:2\n.*"partialsDir"/,
    ],
  ]) {
    it(`refuses ${what}, and writes nothing`, () => refused(site(files), args, code, message));
  }
});
