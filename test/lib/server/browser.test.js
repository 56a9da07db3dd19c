import assert from 'node:assert/strict';
import { BuildError, metal, source } from 'brocsmith';
import { checkLinks, drafts, frontMatter, markdown, metadata } from 'brocsmith/nodes';
import { useBrowser } from '../../support/browser.js';
import { Project } from '../../support/project.js';
import { eventually, served } from '../../support/server.js';

const html = (body, head = '<link rel="stylesheet" href="/style.css">') =>
  `<!doctype html><html><head><link rel="icon" href="data:,">${head}</head><body>${body}</body></html>`;
const SITE = {
  'src/index.html': html('<h1>one</h1>'),
  'src/other.html': html('<h1>other</h1>'),
  'src/style.css': 'h1 { color: rgb(1, 1, 1) }',
};

/** Fails on the line of a file that says FAIL. */
const strict = metal(
  'src',
  (_files, ctx) =>
    ctx.each('**', ({ text }) => {
      const line = text.split('\n').findIndex((each) => each.includes('FAIL')) + 1;
      if (line > 0) throw new BuildError('<img src=x> is wrong', { line });
    }),
  { name: 'strict' },
);

const heading = (page, text) => eventually(async () => assert.equal(await page.textContent('h1'), text));
const colour = (page, value) =>
  eventually(async () =>
    assert.equal(await page.$eval('h1', (h1) => getComputedStyle(h1).color), `rgb(${value}, ${value}, ${value})`),
  );
/** The mark lasts until the page is loaded again. */
const mark = (page) => page.evaluate('window.marked = true');
const isMarked = (page) => page.evaluate('window.marked === true');

describe('serve, in a browser', () => {
  const newPage = useBrowser();

  async function visit(files, path = '', input = 'src') {
    const project = new Project(files);
    const server = await served(project, input);
    const page = await newPage();
    await page.goto(server.url + path);
    await mark(page);
    return { project, server, page };
  }

  it('shows an edit, and keeps the scroll position', async () => {
    const tall = (text) =>
      html(`<h1>${text}</h1><div style="height: 9000px"></div><script>history.scrollRestoration = 'manual'</script>`);
    const { project, page } = await visit({ ...SITE, 'src/index.html': tall('one') });
    await page.evaluate('scrollTo(0, 1234)');
    project.write({ 'src/index.html': tall('two') });
    await heading(page, 'two');
    await eventually(async () => assert.equal(await page.evaluate('scrollY'), 1234));
    assert.deepEqual(page.errors, []);
  });

  it('swaps a stylesheet, and does not reload for what it does not use', async () => {
    const { project, page, server } = await visit(SITE);
    project.write({ 'src/other.html': 'changed', 'src/unused.js': '1', 'src/unused.css': '' });
    await server.shows('/other.html', 'changed');
    for (const value of [2, 3]) {
      project.write({ 'src/style.css': `h1 { color: rgb(${value}, ${value}, ${value}) }` });
      await colour(page, value);
    }
    await eventually(async () => assert.equal(await page.locator('link[rel=stylesheet]').count(), 1));
    assert.ok(await isMarked(page));
  });

  it('shows a change to an imported stylesheet', async () => {
    const { project, page } = await visit({
      ...SITE,
      'src/style.css': '@import "parts/a.css";',
      'src/parts/a.css': SITE['src/style.css'],
    });
    for (const value of [2, 3]) {
      project.write({ 'src/parts/a.css': `h1 { color: rgb(${value}, ${value}, ${value}) }` });
      await colour(page, value);
    }
  });

  it('reloads for a module that it imports, and for data that it fetched', async () => {
    const main = `import word from './word.js'; document.querySelector('h1').textContent = word + await (await fetch('n.json')).json();`;
    const { project, page } = await visit({
      'src/index.html': html(
        '<h1></h1>',
        '<script type="importmap">{}</script><script type="module" src="main.js"></script>',
      ),
      'src/main.js': main,
      'src/word.js': 'export default "a"',
      'src/n.json': '1',
    });
    await heading(page, 'a1');
    project.write({ 'src/word.js': 'export default "b"' });
    await heading(page, 'b1');
    project.write({ 'src/n.json': '2' });
    await heading(page, 'b2');
  });

  it('reloads a page with an unusual name, below the path of site.url', async () => {
    const [file, style] = ['src/my notes/café menu.html', 'src/my notes/100% é.css'];
    const sheet = '<link rel="stylesheet" href="100%25 é.css">';
    const input = source('src').pipe(metadata, { site: { url: 'https://example.com/blog' } });
    const { project, page } = await visit(
      { [file]: html('<h1>one</h1>', sheet), [style]: '' },
      'my notes/café menu.html',
      input,
    );
    project.write({ [style]: 'h1 { color: rgb(2, 2, 2) }' });
    await colour(page, 2);
    project.write({ [file]: html('<h1>two</h1>', sheet) });
    await heading(page, 'two');
  });

  it('shows a page when it appears, and when it is gone', async () => {
    const { project, page } = await visit(SITE, 'new/');
    project.write({ 'src/new/index.html': '<h1>here</h1>' });
    await heading(page, 'here');
    project.write({ 'src/new': null });
    await heading(page, 'Not found');
  });

  it('shows a failure as text over the page, whatever its security policy, until a build works', async () => {
    const policy = `<meta http-equiv="Content-Security-Policy" content="default-src 'self' data:">`;
    const { project, page } = await visit({ 'src/index.html': html('<h1>one</h1>', policy) }, '', strict);
    project.write({ 'src/<b>.txt': 'before\n<i>FAIL</i>\nafter' });
    const dialog = page.locator('brocsmith-overlay dialog');
    assert.match(await dialog.innerText(), /strict failed.*<img src=x> is wrong.*src\/<b>\.txt:2.*before.*after/s);
    assert.equal(await dialog.locator('.marked').innerText(), '<i>FAIL</i>');
    assert.equal(await dialog.locator('img, b, i').count(), 0);
    assert.equal(await dialog.evaluate((element) => getComputedStyle(element).borderTopWidth), '4px');
    project.write({ 'src/<b>.txt': 'mended' });
    await dialog.waitFor({ state: 'detached' });
    assert.ok(await isMarked(page));
    assert.deepEqual(page.errors, []);
  });

  it('shows a hidden failure again after the next save', async () => {
    const { project, page } = await visit(SITE, '', strict);
    const dialog = page.locator('brocsmith-overlay dialog');
    project.write({ 'src/a.txt': 'FAIL' });
    await dialog.getByText('Hide').click();
    await dialog.waitFor({ state: 'hidden' });
    project.write({ 'src/a.txt': 'FAIL' });
    await dialog.waitFor();
  });

  it('shows the warnings about the open page as a badge that opens', async () => {
    const files = {
      ...SITE,
      'src/index.html': html('\n<a href="/<b>gone">'),
      'src/other.html': html('<img src="none.png">'),
    };
    const { project, page } = await visit(files, '', checkLinks('src'));
    const badge = page.locator('brocsmith-warnings details');
    assert.equal(await badge.innerText(), '1 warning');
    await badge.click();
    assert.match(await badge.innerText(), /src\/index\.html:2\s+The link \/<b>gone .*leads nowhere/);
    project.write({ 'src/<b>gone': '' });
    await badge.waitFor({ state: 'detached' });
    assert.ok(await isMarked(page));
  });

  it('recovers when the first build failed', async () => {
    const { project, page } = await visit({ 'src/index.html': 'FAIL' }, '', strict);
    await page.locator('brocsmith-overlay dialog').waitFor();
    project.write({ 'src/index.html': '<h1>mended</h1>' });
    await eventually(async () =>
      assert.equal(await page.content(), '<html><head></head><body><h1>mended</h1></body></html>'),
    );
  });

  it('catches up with builds that it missed', async () => {
    const project = new Project(SITE);
    const server = await served(project, 'src');
    const page = await newPage();
    let isCut = false;
    let line;
    await page.routeWebSocket(/live/, (socket) => {
      if (isCut) return socket.close();
      socket.connectToServer();
      line = socket;
    });
    await page.goto(server.url);
    await mark(page);
    const whileAway = async (file, text) => {
      await eventually(() => assert.ok(line));
      isCut = true;
      await line.close();
      line = undefined;
      project.write({ [`src/${file}`]: text });
      await server.shows(`/${file}`, text);
      await server.rebuild();
      isCut = false;
    };
    await whileAway('style.css', 'h1 { color: rgb(2, 2, 2) }');
    await colour(page, 2);
    assert.ok(await isMarked(page));
    await whileAway('index.html', '<h1>two</h1>');
    await heading(page, 'two');
  });

  it('catches up after the server was started again', async () => {
    const { project, page, server } = await visit(SITE);
    await server.close();
    project.write({ 'src/style.css': 'h1 { color: rgb(2, 2, 2) }' });
    await served(project, 'src', { port: Number(new URL(server.url).port) });
    await colour(page, 2);
  });

  it('keeps more than six tabs up to date', async () => {
    const { project, page, server } = await visit(SITE);
    const tabs = [page];
    while (tabs.length < 8) {
      tabs.push(await page.context().newPage());
      await tabs.at(-1).goto(server.url);
    }
    project.write({ 'src/index.html': '<h1>two</h1>' });
    for (const tab of tabs) await heading(tab, 'two');
  });

  it('draws the graph with the last build, and shows what a node did', async () => {
    const named = metal(
      source('src').pipe(frontMatter).pipe(drafts).pipe(markdown),
      (files) => {
        files['<b>new.txt'] = '';
        delete files['old.txt'];
        files['a.html'] += '!';
      },
      { name: '<i>"mine"</i>' },
    );
    const { project, page } = await visit(
      { 'src/a.md': 'a', 'src/b.md': 'b', 'src/old.txt': '' },
      '_brocsmith/',
      named,
    );
    project.write({ 'src/a.md': 'edited' });
    const box = page.locator('.node[title=markdown]');
    await eventually(async () => assert.match(await box.innerText(), /1 processed · <?\d/));
    assert.equal(await page.locator('.edge').count(), (await page.locator('.node').count()) - 1);
    await page.locator('nav').getByText('<i>"mine"</i>').click();
    await page.locator('.removed').waitFor();
    const listed = (kind) => page.locator(`.${kind} li code`).allInnerTexts();
    assert.deepEqual(
      [await listed('added'), await listed('changed'), await listed('removed')],
      [['<b>new.txt'], ['a.html'], ['old.txt']],
    );
    assert.equal(await page.locator('i, main b').count(), 0);
    await page.getByLabel('Explain a path or URL').fill('/a.html');
    await page.keyboard.press('Enter');
    await eventually(async () => assert.match(await page.innerText('main'), /Source\s+src\/a\.md/));
    assert.deepEqual(page.errors, []);
  });

  it('opens with the story of the last build, keeps those before, and fits a narrow window', async () => {
    const shards = (input) =>
      metal(
        input,
        async (_files, ctx) => {
          const keys = (text) => Object.fromEntries([...'012345'].map((key) => [key, text]));
          await ctx.each('a.html', ({ text }) => ({ emit: keys(text) }));
          await ctx.gather((key, [{ value }]) => ({ files: [{ path: `parts/${key}.txt`, text: value }] }));
        },
        { uses: { one: 'one', two: 'two', three: 'three' } },
      );
    const files = { 'src/a.md': 'a', 'src/b.md': 'b', 'one/x': '', 'two/x': '', 'three/x': '' };
    const { project, page } = await visit(files, '_brocsmith/', source('src').pipe(markdown).pipe(shards));
    const lists = (kind, pattern) =>
      eventually(async () => assert.match((await page.innerText(`.${kind} > ul`)).replace(/\s+/g, ' '), pattern));
    project.write({ 'src/a.md': 'edited' });
    await lists('saved', /^src\/a\.md changed$/);
    await lists('outputs', /^a\.html changed parts\/ 6 generated files$/);
    await lists('steps', /^markdown src\/a\.md · <?[\d.]+ m?s shards src\/a\.md, 6 generated parts · <?[\d.]+ m?s$/);
    project.write({ 'src/b.md': null });
    await lists('saved', /^src\/b\.md removed$/);
    await lists('builds', /^[\d:]{8} src\/b\.md 1 output .* src\/a\.md 7 outputs .* The server started 8 outputs/);
    await page.locator('.builds a').nth(1).click();
    await lists('saved', /^src\/a\.md changed$/);
    for (const width of [390, 1024]) {
      await page.setViewportSize({ width, height: 800 });
      const overflows = (all) => all.filter((each) => each.scrollWidth > each.clientWidth).length;
      assert.equal(await page.$$eval('html, nav, main', overflows), 0);
    }
    assert.deepEqual(page.errors, []);
  });

  it('draws a feature as one step, which opens to its parts', async () => {
    const stamp = (input) => metal(input, (_files, ctx) => ctx.write('stamp.txt', ''), { uses: { extra: 'extra' } });
    const pages = (input) => input.pipe(markdown).pipe(stamp);
    const { page } = await visit({ 'src/a.md': 'a', 'extra/b.txt': '' }, '_brocsmith/', source('src').pipe(pages));
    const shows = (selector, texts) =>
      eventually(async () => assert.deepEqual(await page.locator(selector).allInnerTexts(), texts));
    await shows('.node b', ['src', 'pages']);
    await page.locator('.node.closed').click();
    await shows('.parts li code', ['markdown', 'stamp']);
    await shows('.added li code, .changed li code', ['stamp.txt', 'a.html']);
    await page.locator('.parts').getByText('stamp').click();
    await shows('.node b', ['src', 'markdown', 'stamp']);
    await shows('.added li code, .changed li code', ['stamp.txt']);
    await page.locator('.parts').getByText('source extra').click();
    await shows('.node b', ['src', 'markdown', 'extra', 'metal']);
    assert.deepEqual([await page.locator('.edge').count(), await page.locator('.edge.use').count()], [3, 1]);
    assert.deepEqual(page.errors, []);
  });
});
