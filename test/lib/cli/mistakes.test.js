import assert from 'node:assert/strict';
import { Project } from '../../support/project.js';
import { shareProcess } from '../../support/shared-process.js';

const chain = (rest) => ({
  'Brocfile.js': `import { source } from 'brocsmith';\nimport { markdown } from 'brocsmith/nodes';\nexport default source('src')${rest};`,
});
const brocfile = (input) => ({
  'Brocfile.js': `import { metal } from 'brocsmith';\nimport * as nodes from 'brocsmith/nodes';\nexport default ${input};`,
});
const AS_PLUGIN = /\.pipe\(metalsmith, \[plugin\(options\)\]\).*Brocfile\.js:3/s;

describe('a common mistake is answered with the way out:', () => {
  shareProcess();

  for (const [mistake, files, expected, flags = []] of [
    ['a node called in pipe', chain('.pipe(markdown())'), /write \.pipe\(markdown, options\)/],
    ['a Metalsmith plugin', chain('.pipe((files, metalsmith, done) => done())'), AS_PLUGIN],
    ['an async plugin', chain('.pipe(async (files, metalsmith) => metalsmith.match())'), AS_PLUGIN],
    ['a plugin that returns nothing', chain('.pipe((files) => {})'), AS_PLUGIN],
    ['a plugin that was not called', chain('.pipe((options) => (files) => {})'), AS_PLUGIN],
    ['use for pipe', chain('.use(markdown)'), /Brocfile\.js:3.*Chain with \.pipe/s],
    [
      'a node imported from the engine',
      { 'Brocfile.js': "import { markdown } from 'brocsmith';\nexport default markdown('src');" },
      /other nodes from 'brocsmith\/nodes'/,
    ],
    [
      'a computed relative import',
      {
        'Brocfile.js': "const path = './site.js';\nexport default async () => (await import(path)).default;",
        'site.js': '',
      },
      /import\(new URL\(path, import\.meta\.url\)\.href\)/,
    ],
    [
      "Metalsmith's direction in sortBy",
      brocfile("nodes.collections('src', { posts: { sortBy: 'date:desc' } })"),
      /write sortBy: 'date', reverse: true/,
    ],
    [
      'a change to the file in each',
      brocfile("metal('src', (_, ctx) => ctx.each('**', (file) => { file.text = ''; }))"),
      /Return the change instead/,
    ],
    [
      "a file in Metalsmith's form",
      brocfile("metal('src', (files) => { files.a = { contents: Buffer.from('a') }; })"),
      /ctx\.write\(path, contents, metadata\)/,
    ],
    ...[
      ['a block that is left open', '{{#each a}}', /a\.hbs:1.*each a}} is never closed/s],
      ['a filter in Handlebars', '{{ date | formatDate }}', /a\.hbs:1.*Handlebars has no filters/s],
    ].map(([mistake, layout, expected]) => [
      mistake,
      { ...brocfile("nodes.layouts('src', { pattern: '**', default: 'a' })"), 'layouts/a.hbs': layout },
      expected,
    ]),
    ['no Brocfile', { 'metalsmith.js': '' }, /--brocfile-path/],
    [
      'a Metalsmith script that exports nothing',
      { 'metalsmith.mjs': 'export {};' },
      /Export the Metalsmith instance/,
      ['--brocfile-path', 'metalsmith.mjs'],
    ],
  ]) {
    it(mistake, async () => {
      const { code, stderr } = await new Project({ 'src/a.md': '', ...files }).cli(['build', ...flags]);
      assert.match(stderr, expected);
      assert.equal(code, 1);
    });
  }
});
