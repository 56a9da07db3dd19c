import assert from 'node:assert/strict';
import { join } from 'node:path';
import fs from 'fs-extra';
import { builtByMetalsmith, withPlugins } from '../support/metalsmith.js';
import { page, ROOT } from '../support/project.js';

const GUIDE = fs.readFileSync(join(ROOT, 'docs', 'from-metalsmith.md'), 'utf8');
const recipes = [...GUIDE.matchAll(/^```js\n\/\/ (\S+)\n(.*?)^```$/gms)].map(([, name, code]) => [name, code]);

describe('the guide for coming from Metalsmith', () => {
  it('has a Brocfile that gives the bytes of the build script beside it', async () => {
    const project = withPlugins({
      ...Object.fromEntries(recipes),
      'package.json': '{ "type": "module" }',
      'src/index.md': page({ title: 'Home' }, '# Welcome'),
      'src/posts/a.md': '---\ntitle: Crabs & Kelp 1.5\ndate: 2026-02-01\n---\nOne.',
      'src/posts/b.md': '---\ntitle: Élan\ndate: 2026-03-01\n---\nTwo.',
      'src/posts/c.md': '---\ntitle: Tie\ndate: 2026-03-01\n---\nThree.',
      'src/guides/A Start.md': page({ title: 'Start', date: '2026-05-01' }),
      'src/guides/Next.md': page({ title: 'Next', date: '2026-01-01' }),
      'layouts/page.hbs':
        '{{site.title}} /{{permalink}} {{{contents}}}{{#each collections}}{{#each this}}/{{permalink}} {{/each}}{{/each}}' +
        '{{#with collection.posts}}{{previous.length}} {{previous.[0].title}} {{next.title}} {{last.permalink}}{{/with}}',
    });
    const expected = await builtByMetalsmith(project, 'build', '--config', 'metalsmith.js');
    assert.ok('blog/2026/02/01/crabs-and-kelp-1.5/index.html' in expected);
    assert.equal((await project.cli(['build'])).stderr, '');
    assert.deepEqual(project.contents('dist', 'latin1'), expected);
  });

  it('gives its hint to a build script of any name', async () => {
    const project = withPlugins({
      'src/a.txt': '',
      'make.mjs': "import Metalsmith from 'metalsmith';\nawait Metalsmith(process.cwd()).build();",
    });
    const { stderr } = await project.cli(['build', '--brocfile-path', 'make.mjs']);
    assert.match(stderr, /Export the Metalsmith instance/);
  });
});
