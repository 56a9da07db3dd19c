import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { Project } from '../../support/project.js';
import { buildStarter, MOVES } from './sweep.js';

/** Orders that give another site, which is right too: the first node before the second. */
const FAIR = [
  ['search', 'layouts', "The index has the pages' own text, without what layouts and sections add."],
  ['menu', 'tags', 'The pages of tags stay out of the navigation, and get no breadcrumbs.'],
  ['fingerprint', 'merge', 'Files that come in later keep their plain names, and so do the links to them.'],
  ['fingerprint', 'bundledComponents', 'The bundles keep their plain names, and so do the links to them.'],
  ['fingerprint', 'seo', 'Sharing tags name the hashed images, so no copy under the old name is needed.'],
  ['images', 'merge', 'Pictures that come in later stay as they are.'],
  ['images', 'feed', 'The feed names the widest file of a picture, so the original need not stay.'],
  ['fingerprint', 'images', "The files of a picture have their source's hash in their names."],
  ['minifyHtml', 'images', 'The attributes that are added later are not minified.'],
  ['minifyHtml', 'seo', 'The tags that are added later are not minified.'],
  ['minifyHtml', 'search', 'The ids that headings get later are not minified.'],
];

const isFair = ({ name, way, passed }) =>
  FAIR.some(([first, second]) =>
    way === 'before' ? name === first && passed.includes(second) : name === second && passed.includes(first),
  );

/** ORDER_SWEEP is `all`, or how many moves to draw with ORDER_SEED. */
const { ORDER_SWEEP = '12', ORDER_SEED = '1' } = process.env;
const drawn = (length) => fc.subarray(MOVES, { minLength: length, maxLength: length });
const moves =
  ORDER_SWEEP === 'all' ? MOVES : fc.sample(drawn(Number(ORDER_SWEEP)), { seed: Number(ORDER_SEED), numRuns: 1 })[0];

describe('the starter with a node in another place', () => {
  it('is the same, or a message names that node, or the order is a fair choice', async () => {
    const options = { cacheDir: new Project().path('cache') };
    const usual = await buildStarter(undefined, options);
    assert.deepEqual(usual.said, []);
    const found = { same: [], warning: [], error: [], fair: [], silent: [] };
    for (const move of moves) {
      const { files, said } = await buildStarter(move.order, options);
      const isNamed = said.some((message) => new RegExp(`\\b${move.name}\\b`).test(message));
      if (isDeepStrictEqual(files, usual.files)) found.same.push(move.title);
      else if (isNamed) found[files ? 'warning' : 'error'].push(move.title);
      else found[files && isFair(move) ? 'fair' : 'silent'].push(move.title);
    }
    if (ORDER_SWEEP === 'all') console.table(Object.entries(found).map(([result, { length }]) => ({ result, length })));
    assert.deepEqual(found.silent, []);
  }).timeout(0);
});
