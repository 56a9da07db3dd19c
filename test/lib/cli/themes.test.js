import assert from 'node:assert/strict';
import { servedByCommand } from '../../support/server.js';
import { shareProcess } from '../../support/shared-process.js';
import { Starter } from '../../support/starter.js';

const MANUAL = {
  'manual/README.md': '# Knots\n\nSee [the bowline](bowline.md).',
  'manual/bowline.md': '# Bowline',
  'manual/soon.md': '---\ndraft: true\n---\n# Soon',
};
const DOCS = ['--theme', 'docs', '--source', 'manual'];
const brocfile = (theme, options = '') =>
  `import { ${theme} } from 'brocsmith/themes';\nexport default ${theme}({ source: 'manual', cards: false, ${options} });`;

describe('--theme', () => {
  shareProcess();

  it('is offered where there is no Brocfile, and builds a manual without writing among the pages', async () => {
    const project = new Starter({ ...MANUAL, 'public/index.html': 'An app.', 'data/broken.json': '{' });
    const pages = project.contents('manual');
    assert.match((await project.cli(['build'])).stderr, /brocsmith serve --theme docs --source manual\n/);
    const { code, stdout, stderr } = await project.cli(['build', '--strict', ...DOCS]);
    assert.deepEqual([code, stderr, project.contents('manual')], [0, '', pages]);
    assert.match(stdout, /has no address/);
    assert.match(project.read('dist/index.html'), /<a href="?\/bowline\/"?>the bowline/);
    assert.doesNotMatch(Object.values(project.contents()).join(), /example\.com|Soon/);
  });

  it('serves the current folder with its drafts, and writes nothing', async () => {
    const project = new Starter({ 'knots.md': '# Knots', 'soon.md': MANUAL['manual/soon.md'], 'package.json': '{}' });
    const before = project.contents('.');
    const server = await servedByCommand(project, ['--theme', 'blog', '--source', '.']);
    assert.match((await server.get('/')).text, /post-title.*Knots.*Draft.*Soon/s);
    assert.equal((await server.get('/package.json')).status, 404);
    assert.deepEqual(project.contents('.'), before);
  });

  for (const [flags, message] of [
    [['--theme', 'doc'], /no theme "doc".*Did you mean "docs"/],
    [['--source', 'manual'], /--source needs --theme/],
    [['--theme', 'docs'], /Name the folder of pages.*--source manual/],
    [['--theme', 'docs', '--source', 'gone'], /"gone", which is not a folder/],
  ]) {
    it(`refuses ${flags.join(' ')}`, async () => {
      const { code, stderr } = await new Starter(MANUAL).cli(['build', ...flags]);
      assert.equal(code, 2);
      assert.match(stderr, message);
    });
  }
});

describe('a theme whose address is example.com', () => {
  it('says so in each production build, and in no other', async () => {
    const project = new Starter({ ...MANUAL, 'Brocfile.ts': brocfile('docs', "url: 'https://example.com/a/'") });
    for (const flag of ['--strict', '--strict', '--dev']) {
      const { code, stdout } = await project.cli(['build', flag]);
      assert.deepEqual([code, /still example\.com/.test(stdout)], [0, flag !== '--dev']);
    }
  });
});

describe('brocsmith eject', () => {
  shareProcess();

  it('copies one file, and never over another', async () => {
    const project = new Starter({ ...MANUAL, 'Brocfile.ts': brocfile('blog') });
    assert.equal((await project.cli(['eject', 'header'])).code, 0);
    assert.deepEqual(Object.keys(project.contents('theme')), ['layouts/partials/header.hbs']);
    project.edit('theme/layouts/partials/header.hbs', 'site-menu', 'my-menu');
    const before = project.contents('theme');
    for (const path of ['layouts/partials/header.hbs', 'theme/layouts/'])
      assert.match((await project.cli(['eject', path])).stderr, /Nothing was written/);
    assert.match((await project.cli(['eject', 'layouts/pots.hbs'])).stderr, /Did you mean "layouts\/post.hbs"/);
    assert.deepEqual(project.contents('theme'), before);
  });

  it('copies the whole theme and its graph around own files, and the site builds to the same bytes from the copy', async () => {
    const own = {
      'Brocfile.ts': brocfile('blog', "url: 'https://example.org/'"),
      'theme/layouts/partials/header.hbs': 'Mine {{> header.original}}',
      'theme/strings/en.yaml': 'nav: { skip: Jump }',
    };
    const project = new Starter({ ...MANUAL, ...own });
    const before = await project.publish();
    const { stdout } = await project.cli(['eject']);
    for (const path in own) assert.equal(project.read(path), own[path]);
    assert.match((await project.cli(['build', '--strict'])).stdout, /theme\/graph\/ is not in use/);
    assert.deepEqual(project.contents(), before);

    project.edit('Brocfile.ts', /import .*/, /import \{.*/.exec(stdout)[0]);
    assert.deepEqual(await project.publish('--strict'), before);
    assert.doesNotMatch((await project.cli(['graph'])).stdout, /themes\/files/);
  });

  it('writes a Brocfile for a site that had only flags', async () => {
    const project = new Starter(MANUAL);
    const before = await project.publish('--dev', ...DOCS);
    assert.equal((await project.cli(['eject', ...DOCS])).code, 0);
    assert.deepEqual(await project.publish('--dev'), before);
  });

  it('refuses a site without a theme', async () => {
    const { code, stderr } = await new Starter({ ...MANUAL, 'Brocfile.ts': "export default 'manual';" }).cli(['eject']);
    assert.deepEqual([code, /uses no theme/.test(stderr)], [1, true]);
  });
});
