import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as core from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import { transformSync } from 'esbuild';
import { Project, page, ROOT } from '../../support/project.js';

const MODULES = { brocsmith: core, 'brocsmith/nodes': nodes };

/** The Brocfiles with several nodes that need no other package and no server. */
const EXAMPLES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((name) => name.endsWith('.md'))
  .flatMap((name) =>
    [...readFileSync(join(ROOT, name), 'utf8').matchAll(/^```[jt]s\n([\s\S]*?)^```$/gm)].map(([, code]) => ({
      name,
      code,
    })),
  )
  .filter(({ code }) => /^export default/m.test(code) && code.includes('.pipe('))
  .filter(({ code }) => [...code.matchAll(/^import .* '(.+)';$/gm)].every(([, name]) => name in MODULES))
  .filter(({ code }) => !/\b(remote|sanity|fetch|import\.meta|highlight)\b/.test(code));

const post = (title, date) =>
  page({ title, date, tags: ['Sea'] }, `About [${title}](../about.md).\n\n<!-- more -->\n\nMore.`);
const LAYOUT =
  '<html><head><title>{{title}}</title></head><body><a href="{{url}}">{{title}}</a>{{{contents}}}</body></html>';
const SITE = {
  'src/index.md': page({ title: 'Home' }, 'Hello.'),
  'src/about.md': page({ title: 'About', layout: 'page', aliases: ['/us/'] }, 'Us.'),
  'src/de/about.md': page({ title: 'Wir' }, 'Wir.'),
  'src/posts/a.md': post('A', '2026-01-02'),
  'src/posts/b.md': post('B', '2026-01-03'),
  'data/birds.json': '[{ "name": "Tern", "notes": "Dives." }]',
  'data/languages.json': '{ "available": ["en", "de"] }',
  'styles/main.css': 'p { color: red }',
  'public/icon.svg': '<svg/>',
  'vendor/a.css': '',
  'snippets/warning.md': 'Mind the tide.',
  'lib/layouts/page.hbs': LAYOUT,
  'settings.yaml': 'a: 1',
  'scripts/main.ts': 'console.log(1);',
  ...Object.fromEntries(
    ['page', 'post', 'list', 'tag', 'bird', 'default'].map((name) => [`layouts/${name}.hbs`, LAYOUT]),
  ),
};

function graphOf(code) {
  const module = {};
  new Function('module', 'require', transformSync(code, { loader: 'ts', format: 'cjs' }).code)(
    module,
    (name) => MODULES[name],
  );
  const made = module.exports.default;
  return typeof made === 'function' ? made({ env: 'production' }) : made;
}

describe("the manual's examples", () => {
  it('give no warning about order on a small blog', async () => {
    const project = new Project(SITE);
    const [alarms, built] = [[], []];
    for (const { name, code } of EXAMPLES) {
      // An example may need files that this blog lacks. Its error then has the warnings up to there.
      const said = await project.build(await graphOf(code)).then(
        ({ warnings }) => built.push(name) && warnings,
        (error) => [error],
      );
      for (const { message } of said) if (message.includes('onPurpose')) alarms.push(`${name}: ${message}`);
    }
    assert.deepEqual(alarms, []);
    assert.ok(
      built.length > EXAMPLES.length / 2 && built.length > 15,
      `${built.length} of ${EXAMPLES.length} were built.`,
    );
  });
});
