import assert from 'node:assert/strict';
import { branch, metal, onPurpose, rewrite, source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import { buildAsCommand } from '../../support/engine.js';
import { failure, Project, page } from '../../support/project.js';

const SITE = {
  'src/index.md': page({ title: 'Home' }, 'Hello.'),
  'src/logs/ebb.md': page({ title: 'Ebb', date: '2026-01-02', tags: ['Sea'] }, 'The tide goes out.'),
  'src/logs/flood.md': page({ title: 'Flood', date: '2026-01-03', aliases: ['/old/'] }, 'The tide comes in.'),
  'layouts/page.hbs': '<html><head></head><body>{{{contents}}}</body></html>',
};
const LISTING = {
  'layouts/page.hbs': '{{{contents}}}{{#each collections.logs}}<a href="{{url}}">{{title}}</a>{{/each}}',
};
const DRAFT = {
  'src/logs/neap.md': page({ title: 'Neap', date: '2026-01-04', tags: ['Secret'], draft: true }, 'Hush.'),
};
const TAGGED = {
  'src/logs/ebb.md': page({ title: 'Ebb', date: '2026-01-02' }, 'See {{ site.title }} [now]({{ site.url }}).'),
};

const own = (name, callback) => (input) => metal(input, (_files, ctx) => callback(ctx), { name, cacheKey: {} });

const STEPS = {
  ...Object.fromEntries(Object.entries(nodes).map(([name, feature]) => [name, [feature]])),
  metadata: [nodes.metadata, { site: { title: 'Tides', url: 'https://example.com/' }, birds: [{ name: 'Tern' }] }],
  collections: [nodes.collections, { logs: 'logs/**' }],
  layouts: [nodes.layouts, { default: 'page' }],
  tags: [nodes.tags, { layout: 'page' }],
  feed: [nodes.feed, { collection: 'logs', content: true }],
  elevate: [nodes.elevate, { pattern: 'logs/**' }],
  pagesFromData: [nodes.pagesFromData, { from: 'birds', path: 'birds/:name' }],
  earlyPermalinks: [nodes.permalinks, { match: '**/*.md' }],
  minutes: [own('minutes', (ctx) => ctx.each('**/*.md', ({ text }) => ({ meta: { minutes: text.length } })))],
  shout: [own('shout', (ctx) => ctx.each('**', ({ meta }) => ({ meta: { title: meta.title?.toUpperCase() } })))],
  birdList: [own('birdList', (ctx) => ctx.write('birds.txt', ctx.list('birds/**').join()))],
  about: [own('about', (ctx) => ctx.write('about.html', '<title>About</title><p>Us</p>'))],
  nav: [
    own(
      'nav',
      (ctx) => Object.assign(ctx.data, { nav: ctx.list('logs/**').map((at) => ctx.page(at).url) }) && undefined,
    ),
  ],
};

const graphOf = (order) => order.split(' ').reduce((node, name) => node.pipe(...STEPS[name]), source('src'));
const messagesOf = ({ warnings }) =>
  warnings.map(({ message }) => message).filter((text) => text.includes('onPurpose'));
const READ = 'frontMatter metadata';

/** Two steps in the wrong order stand in brackets. The other way round they give no warning. */
const WRONG = [
  [
    '[drafts frontMatter] markdown',
    DRAFT,
    /^drafts looked for "draft", which frontMatter sets later .* 1 page is affected: src\/logs\/neap\.md\./,
  ],
  [
    `${READ} markdown [layouts collections]`,
    LISTING,
    /^layouts looked for "collections", which collections sets later/,
  ],
  [`${READ} markdown collections [layouts shout]`, LISTING, /^layouts printed "title", which shout changes later/],
  [
    `${READ} markdown collections [feed elevate]`,
    {},
    /^feed printed the URLs of pages that elevate moves later .* 2 pages are/,
  ],
  [
    `${READ} markdown collections [layouts permalinks]`,
    LISTING,
    /^layouts printed the URLs of pages that permalinks moves/,
  ],
  [`${READ} markdown [search permalinks]`, {}, /^search printed the URLs of pages that permalinks moves/],
  [`${READ} [search markdown]`, { 'src/find.html': page({ search: false }) }, /^search looked for files matching/],
  [`${READ} markdown [nav permalinks]`, {}, /^nav printed the URLs of pages that permalinks moves/],
  [
    `${READ} [excerpts markdown]`,
    {},
    /^excerpts looked for files matching ".*html.*", which markdown makes later .* 3 pages are/,
  ],
  [
    `${READ} [markdown minutes]`,
    {},
    /^markdown renamed all files matching "\*\*\/\*\.md", which minutes looks for later/,
  ],
  [
    `${READ} [birdList pagesFromData]`,
    {},
    /^birdList looked for files matching "birds\/\*\*", which pagesFromData makes/,
  ],
  [`${READ} markdown [layouts tags]`, {}, /^layouts did not get the pages that tags makes later/],
  [`${READ} markdown [sitemap tags]`, {}, /^sitemap did not get the pages that tags makes later/],
  [
    `${READ} markdown [search about]`,
    {},
    /^search did not get the pages that about makes later .* affected: about\.html\./,
  ],
  [
    `${READ} markdown [search drafts]`,
    DRAFT,
    /^search listed pages that drafts removes later .* affected: src\/logs\/neap\.md\./,
  ],
  [`${READ} markdown [tags drafts]`, DRAFT, /^tags listed pages that drafts removes later/],
  [`${READ} markdown [collections drafts]`, DRAFT, /^collections listed pages that drafts removes later/],
  [
    `${READ} markdown [excerpts inPlace]`,
    TAGGED,
    /^excerpts copied text to "excerpt", which inPlace changes later .* 1 page is/,
  ],
  [`${READ} markdown collections [feed inPlace]`, TAGGED, /^feed copied text that inPlace changes later/],
  [
    `${READ} [layouts markdown]`,
    { 'src/index.md': page({ layout: 'page' }, 'One.\n\nTwo.') },
    /^layouts wrapped pages that markdown renders later/,
  ],
  [`${READ} markdown [seo layouts]`, {}, /^seo worked on pages that layouts changes later .* 3 pages are/],
  [`${READ} markdown layouts [gzip seo]`, {}, /^gzip worked on pages that seo changes later/],
];

const RIGHT = [
  ['a printed URL that a later node mends', `${READ} markdown collections layouts permalinks links`, LISTING],
  ['stubs that say no to layouts and lists', `${READ} markdown layouts search seo sitemap links redirects`, {}],
  ['a finished page after layouts', `${READ} markdown layouts about`, {}],
  ['new pages that a second call of the node gets', `${READ} markdown layouts tags layouts`, {}],
  ['text that is edited in its layout', `${READ} infer markdown excerpts layouts seo links minifyHtml gzip`, {}],
  ['pages that are stored and then moved', `${READ} collections markdown menu permalinks layouts`, LISTING],
];

describe('the order of nodes', () => {
  for (const [order, files, expected] of WRONG) {
    const [, early, late] = /\[(\w+) (\w+)\]/.exec(order);
    it(`warns of ${early} before ${late}, and the move that it names mends it`, async () => {
      const project = new Project({ ...SITE, ...files });
      const [message, ...more] = messagesOf(await project.build(graphOf(order.replace(/[[\]]/g, ''))));
      assert.match(message, expected);
      assert.match(message, new RegExp(`\nPut ${late} before ${early}\\.`));
      assert.deepEqual(more, []);
      assert.deepEqual((await project.build(graphOf(order.replace(/\[.*\]/, `${late} ${early}`)))).warnings, []);
    });
  }

  for (const [title, order, files] of RIGHT) {
    it(`says nothing of ${title}`, async () => {
      assert.deepEqual((await new Project({ ...SITE, ...files }).build(graphOf(order))).warnings, []);
    });
  }

  it('says nothing of the URL of an asset in metadata', async () => {
    const covers = own('covers', (ctx) => ctx.each('*.html', () => ({ meta: { cover: ctx.page('sea.svg').url } })));
    const project = new Project({ ...SITE, 'src/sea.svg': '<svg/>', 'layouts/page.hbs': '<img src="{{cover}}">' });
    const site = graphOf(`${READ} markdown`)
      .pipe(covers)
      .pipe(...STEPS.layouts)
      .pipe(nodes.fingerprint);
    const { files, warnings } = await project.build(site);
    assert.match(files['index.html'], /sea\.\w{10}\.svg/);
    assert.deepEqual(warnings, []);
  });

  it('says nothing of new pages outside the branch that a node is in', async () => {
    const wrapping = (pattern) =>
      graphOf(`${READ} markdown`).pipe(branch, pattern, (some) => some.pipe(...STEPS.layouts));
    const project = new Project(SITE);
    assert.deepEqual((await project.build(wrapping('logs/**').pipe(...STEPS.tags))).warnings, []);
    assert.equal((await project.build(wrapping('**/*.html').pipe(...STEPS.tags))).warnings.length, 1);
  });

  it('names permalinks where the later node cannot go first', async () => {
    const list = '{% for log in collections.logs %}[{{ log.title }}]({{ log.url }}){% endfor %}';
    const project = new Project({ ...SITE, 'src/index.md': list });
    const [message] = messagesOf(await project.build(graphOf(`${READ} collections inPlace markdown permalinks`)));
    assert.match(
      message,
      /^inPlace printed the URLs of pages that markdown renames .*\n.*put permalinks before inPlace/,
    );
    const { files, warnings } = await project.build(graphOf(`${READ} collections earlyPermalinks inPlace markdown`));
    assert.deepEqual(warnings, []);
    assert.match(files['index.html'], /href="\/logs\/ebb\/"/);
  });

  it('is quiet if either node is there on purpose, or the reader foresees the key', async () => {
    const project = new Project({ ...SITE, ...DRAFT });
    const reading = (foresees) => (input) =>
      metal(input, (_files, ctx) => ctx.each('**', ({ meta }) => void meta.draft), { foresees });
    const count = async (early, late) => messagesOf(await project.build(source('src').pipe(early).pipe(late))).length;
    assert.equal(await count(reading([]), nodes.frontMatter), 1);
    assert.equal(await count(reading(['draft']), nodes.frontMatter), 0);
    assert.equal(await count(onPurpose(nodes.drafts), nodes.frontMatter), 0);
    assert.equal(await count(nodes.drafts, onPurpose(nodes.frontMatter)), 0);
  });

  it('warns of a place in data that is excepted from a foreseen key, and of no other', async () => {
    const foresees = ['words', '!words.*.yes'];
    const early = metal('src', (_files, ctx) => ctx.write('yes.txt', `${ctx.data.words?.de?.yes}`), { foresees });
    const warningsFor = async (de) =>
      messagesOf(await new Project(SITE).build(early.pipe(nodes.metadata, { words: { de } })));
    assert.deepEqual(await warningsFor({ no: 'nein' }), []);
    assert.match(String(await warningsFor({ yes: 'ja' })), /looked for "words\.\*\.yes", which metadata sets later/);
  });

  it('warns of translated labels that come after markdown, and not of other strings', async () => {
    const said = async (strings) => {
      const project = new Project({ ...SITE, 'lib/data/strings/de.yaml': strings });
      return messagesOf(await project.build(graphOf(`${READ} markdown data`)));
    };
    assert.match(String(await said('markdown: { note: Hinweis }')), /Put data before markdown/);
    assert.deepEqual(await said('nav: { skip: Weiter }'), []);
  });

  it('warns of pages with their final URLs that nothing renders, for as long as there are any', async () => {
    const project = new Project(SITE);
    const moved = graphOf(`${READ} earlyPermalinks`);
    const said = async (graph) => messagesOf(await project.build(graph));
    const some = moved.pipe(nodes.markdown, { pattern: 'logs/**' });
    assert.match(String(await said(moved)), /^permalinks gave URLs to ".md" files that no later .* 3 pages are/);
    assert.match(String(await said(some)), /1 page is affected: src\/index.md/);
    project.write({ 'src/index.md': page({ draft: true }, '') });
    assert.deepEqual(await said(some.pipe(nodes.drafts)), []);
    assert.deepEqual(await said(graphOf(READ).pipe(onPurpose(nodes.permalinks), { match: '**/*.md' })), []);
  });

  it('warns of a printed URL that only got the sub-path, and not of one that was mended there', async () => {
    const project = new Project({ ...SITE, ...LISTING });
    const said = async (order) => {
      const site = graphOf(`${READ} markdown collections ${order}`);
      const below = site.pipe(nodes.metadata, { site: { url: 'https://example.com/notes/' } });
      return messagesOf(await project.build(below.pipe(nodes.links)));
    };
    assert.match(String(await said('permalinks layouts elevate')), /^layouts printed the URLs of pages that elevate/);
    assert.deepEqual(await said('layouts permalinks'), []);
  });

  it('warns of template tags that were copied and are rendered in the layout, and of no other edit there', async () => {
    const project = new Project({ ...SITE, ...TAGGED });
    const wrapped = graphOf(`${READ} markdown excerpts collections layouts feed`);
    const said = async (...step) =>
      messagesOf(await project.build(wrapped.pipe(...step))).map((text) => text.split(' ')[0]);
    assert.deepEqual(await said(nodes.inPlace), ['excerpts', 'feed']);
    assert.deepEqual(await said(nodes.regexReplace, { subs: [{ search: 'See', replace: 'Look' }] }), []);
  });

  it('adds the likely cause to an error', async () => {
    const project = new Project({ ...SITE, 'src/index.md': '[Ebb](/logs/ebb/)' });
    const checked = (order) => graphOf(order).pipe(nodes.checkLinks, { strict: true });
    const wrong = await failure(project.build(checked(`${READ} permalinks markdown`)));
    assert.match(wrong.message, /leads nowhere.*may be the cause:.*Put markdown before permalinks/s);
    const early = await failure(project.build(checked(`${READ} markdown`).pipe(nodes.permalinks)));
    assert.match(early.message, /checkLinks needs finished pages, but stands before permalinks/);
    assert.doesNotMatch((await failure(project.build(checked(`${READ} markdown`)))).message, /cause/);
  });

  it('shows the warnings so far with an error, and blames no order that cannot be the cause', async () => {
    const project = new Project({ ...SITE, ...DRAFT });
    const wary = own('wary', (ctx) => ctx.warn('Mind the tide.'));
    const failing = (name) => own('failing', (ctx) => ctx.each(name, () => assert.fail('Aground.')));
    const errorFor = (name) => failure(project.build(graphOf('drafts frontMatter').pipe(wary).pipe(failing(name))));
    const [other, draft] = [await errorFor('index.md'), await errorFor('logs/neap.md')];
    assert.doesNotMatch(other.message, /cause/);
    assert.deepEqual(
      other.warnings.map(({ node }) => node),
      ['wary', 'drafts'],
    );
    assert.match(draft.message, /may be the cause:\s+drafts looked for "draft"/);
    assert.deepEqual(draft.warnings, [{ node: 'wary', message: 'Mind the tide.' }]);
  });

  it('finds one wrong page among many, counts all of many, and follows edits through the cache', async () => {
    const project = new Project(SITE);
    const many = (fields) =>
      Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`src/a/${at}.md`, page(fields)]));
    const said = async (edits) => {
      project.write(edits);
      return String(messagesOf(await project.build(graphOf('drafts frontMatter'), { cacheDir: 'cache' })));
    };
    assert.equal(await said(many({ title: 'Calm' })), '');
    assert.match(await said(DRAFT), /1 page is affected: src\/logs\/neap\.md/);
    assert.equal(await said({ 'src/logs/neap.md': null }), '');
    assert.match(await said(many({ draft: true })), /300 pages are affected/);
  });

  it('warns of a full URL, which links does not mend', async () => {
    const project = new Project({ ...SITE, 'layouts/page.hbs': '<a href="{{url}}">{{site.url}}{{url}}</a>' });
    const said = messagesOf(await project.build(graphOf(`${READ} markdown layouts permalinks links`)));
    assert.match(String(said), /^layouts printed the URLs of pages that permalinks moves/);
  });

  it('makes no text again that is not stored', async () => {
    const [project, calls] = [new Project(SITE), []];
    const sign = (text, { path }, ctx) => calls.push(path) && `${text}<a href="${ctx.page(path).url}">Here</a>`;
    const signed = () =>
      rewrite(graphOf(`${READ} markdown`), sign, { pattern: '**/*.html', store: false, cacheKey: {} })
        .pipe(nodes.permalinks)
        .pipe(nodes.links);
    const options = { cwd: project.cwd, cacheDir: 'cache', outputPath: 'dist' };
    assert.deepEqual(await buildAsCommand(signed(), options), []);
    project.write({ 'src/logs/ebb.md': page({ title: 'Ebb' }, 'Still out.') });
    calls.length = 0;
    assert.deepEqual(await buildAsCommand(signed(), options), []);
    assert.deepEqual(calls, ['logs/ebb.html']);
  });

  it("gives the Brocfile's line, again from the cache, and fails a strict build", async () => {
    const brocfile = (gap) =>
      `import { source } from 'brocsmith';\nimport { drafts, frontMatter } from 'brocsmith/nodes';\n` +
      `export default source('src')\n  .pipe(drafts)${gap}\n  .pipe(frontMatter);`;
    const project = new Project({ ...SITE, ...DRAFT, 'Brocfile.ts': brocfile('') });
    const first = await project.cli(['build']);
    assert.equal(first.code, 0);
    assert.match(first.stderr, /drafts looked for "draft", which frontMatter sets later \(Brocfile\.ts:5\)/);
    project.write({ 'Brocfile.ts': brocfile('\n') });
    const second = await project.cli(['build', '--strict']);
    assert.equal(second.code, 1);
    assert.match(second.stderr, /sets later \(Brocfile\.ts:6\)/);
  });
});
