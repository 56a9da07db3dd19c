import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { metadata } from 'brocsmith/nodes';
import { Project } from '../../support/project.js';
import { served } from '../../support/server.js';

const RULES = `\ufeff# Moved
/old\t/new/   301 # for good
/news/first /kept/
/news/*  /new/:splat
/news/second /kept/
/img-* /pictures/:splat
/:year/:month/post /archive/:month-:year 302
/shop id=:id /items/:id
/caf%C3%A9 /thé#top
/kept/ /new/
/forced/ /new/ 301!
/abroad /new/ 302 Country=nz
/api/* https://example.org/:splat 200
/app/* /new 200
/closed /kept/ 410
/void /nothing 200
no rule
`.replaceAll('\n', '\r\n');

const PAGES = { 'src/new/index.html': 'new', 'src/kept/index.html': 'kept', 'src/forced/index.html': 'forced' };

describe('serve: a _redirects file', () => {
  it('answers by the first rule that matches', async () => {
    const { get } = await served(new Project({ ...PAGES, 'src/404.html': 'lost', 'src/_redirects': RULES }), 'src');
    const expected = {
      '/old': '302 /new/',
      '/old/?a=$&': '302 /new/?a=$&',
      '/old/more': '404 lost',
      '/news': '302 /new/',
      '/news/first': '302 /kept/',
      '/news/second': '302 /new/second',
      '/news/a%20b/c/': '302 /new/a%20b/c/',
      '/img-a.png': '302 /pictures/a.png',
      '/2026/03/post/': '302 /archive/03-2026',
      '/shop?id=a%0Ab': '302 /items/a%0Ab?id=a%0Ab',
      '/shop': '404 lost',
      '/caf%c3%a9?q': '302 /th%C3%A9?q#top',
      '/kept/': '200 kept',
      '/forced/': '302 /new/',
      '/abroad': '404 lost',
      '/api/a': '302 https://example.org/a',
      '/app/a/b': '200 new',
      '/closed': '404 kept',
      '/void': '404 lost',
    };
    const answers = {};
    for (const path of Object.keys(expected)) {
      const { status, headers, text } = await get(path);
      answers[path] = `${status} ${headers.location ?? text}`;
    }
    assert.deepEqual(answers, expected);
  });

  it('reads paths from the root of the host, and follows an edit', async () => {
    const project = new Project({ ...PAGES, 'src/_redirects': '/blog/a /blog/new/ 200' });
    const { shows } = await served(
      project,
      source('src').pipe(metadata, { site: { url: 'https://example.com/blog/' } }),
    );
    await shows('/blog/a', 'new');
    project.write({ 'src/_redirects': '/blog/a /blog/kept/ 200' });
    await shows('/blog/a', 'kept');
  });
});
