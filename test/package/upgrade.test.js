// site-0.1.json.br is what 0.1.0 left after `init`, `add search` and `build --prod`, with dist/ and .brocsmith/. It maps each
// path to its text or to `{ base64 }`, and has <site> for the project's folder. It never changes.
// site-0.2.json.br and docs-0.2.json.br are what `init` of 0.2.0 wrote, in the same form.
import assert from 'node:assert/strict';
import fs from 'fs-extra';
import { ROOT } from '../support/project.js';
import { shareProcess } from '../support/shared-process.js';
import { Starter } from '../support/starter.js';

const SEARCH = 'layouts/components/_partials/search';

function upgraded() {
  const site = Starter.saved('site-0.1');
  fs.ensureSymlinkSync(ROOT, site.path('node_modules/brocsmith'), 'junction');
  return site;
}

/** The site uses the package's `header-search` and `highlight`, whose code is in its two bundles, and its language switcher. */
function withoutDialog(files) {
  const kept = Object.entries(files).filter(([path]) => !/^assets\/main\b.*\.(css|js)$/.test(path));
  const plain = (html) =>
    html
      .replace(/ *<template>.*?<\/template>\n/s, '')
      .replace(/ <small lang="\w+">not translated<\/small>/g, '')
      .replace(/(assets\/main)[.-]\w+(\.(?:css|js))/g, '$1$2');
  return Object.fromEntries(
    kept.map(([path, contents]) => [path, path.endsWith('.html') ? plain(contents) : contents]),
  );
}

describe('a site that 0.1 made and built', () => {
  shareProcess();

  it('builds to the same bytes but for the shipped components, without a warning', async () => {
    const site = upgraded();
    assert.ok(site.read('.brocsmith/cache/cache.index').length > 0);
    const before = site.contents();
    assert.deepEqual(withoutDialog(await site.publish('--prod', '--strict')), withoutDialog(before));
  });

  it('removes a page that 0.1 wrote, and no file of the user', async () => {
    const site = upgraded();
    assert.ok('blog/fog/index.html' in site.contents());
    site.write({ 'src/blog/fog.md': null, 'src/de/blog/fog.md': null, 'dist/CNAME': 'example.com' });
    const output = await site.publish('--dev');
    assert.deepEqual([output['blog/fog/index.html'], output.CNAME], [undefined, 'example.com']);
  });

  it('updates an added component unless it was edited', async () => {
    const site = upgraded();
    const styles = site.read(`${SEARCH}/search.css`);
    site.write({ [`${SEARCH}/search.css`]: `${styles}p {}` });
    assert.equal((await site.cli(['add', 'search'])).code, 1);
    site.write({ [`${SEARCH}/search.css`]: styles });
    assert.equal((await site.cli(['add', 'search'])).code, 0);
    assert.notEqual(JSON.parse(site.read(`${SEARCH}/manifest.json`)).version, '1.0.0');
    await site.publish('--prod', '--strict');
  });
});

describe('a site that 0.2 made', () => {
  shareProcess();

  for (const [name, path, text] of [
    ['site-0.2', 'de/blog/fog/index.html', /Lesezeit/],
    ['docs-0.2', 'guide/code/index.html', /aria-current="page">Code/],
  ]) {
    it(`builds without a warning: ${name}`, async () => {
      assert.match((await Starter.saved(name).publish('--strict'))[path], text);
    });
  }

  it("uses a component that is added to the manual's starter", async () => {
    const site = Starter.saved('docs-0.2');
    assert.equal((await site.cli(['add', 'search'])).code, 0);
    site.edit(`theme/${SEARCH}/search.css`, /$/, '.my-edit { color: red }');
    assert.match(Object.values(await site.publish('--strict')).join(), /\.my-edit/);
  });
});
