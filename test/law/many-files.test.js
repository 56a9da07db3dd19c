// The law's scenarios have a few files. Here tables have many leaves, readers die by the hundred, and the pack is rewritten.
import assert from 'node:assert/strict';
import { merge, metal } from 'brocsmith';
import fc from 'fast-check';
import fs from 'fs-extra';
import { Project } from '../support/project.js';

const FILES = 700;
const noise = (seed) =>
  Array.from({ length: 150 }, (_, at) => Math.imul(seed * 151 + at, 2654435761).toString(36)).join(' ');

function graph() {
  const placed = metal(
    'src',
    (files, ctx) =>
      ctx.each('*.txt', ({ path, text }) => {
        const n = Number.parseInt(text, 10);
        const shared = n % 2 ? ctx.memo('shared', () => files['shared.md']) : '';
        return n % 9 === 0 ? null : { path: `${n % 5}/${path}`, text: `${shared}${text}${files[`${n}.txt`]?.length}` };
      }),
    { name: 'place', cacheKey: {} },
  );
  return metal(
    merge([placed, 'more']),
    async (files, ctx) => {
      await ctx.each('*/*', ({ path, text }) => ({ emit: { [path[0]]: `${text}${files['more.md']}` } }));
      await ctx.gather((key, items) => ({ files: [{ path: `${key}.all`, parts: items }] }));
    },
    { name: 'join', cacheKey: {} },
  );
}

describe('an incremental build of many files', () => {
  it('equals a clean build', async () => {
    const project = new Project({ 'src/shared.md': '', 'more/more.md': '' });
    for (let at = 0; at < FILES; at++) project.write({ [`src/${at}.txt`]: `${at * 7} ${noise(at)}` });
    const edit = fc.tuple(fc.nat(FILES + 50), fc.option(fc.nat(FILES), { freq: 4 }));
    const step = fc.record({
      edits: fc.array(edit, { maxLength: 12 }),
      all: fc.constantFrom('', 'src/shared.md', 'more/more.md'),
      anew: fc.boolean(),
    });
    const packs = new Set();
    let builder;
    for (const [at, { edits, all, anew }] of fc
      .sample(step, { seed: Number(process.env.LAW_SEED ?? 1), numRuns: 10, unbiased: true })
      .entries()) {
      for (const [name, n] of edits) project.write({ [`src/${name}.txt`]: n === null ? null : `${n} ${noise(n)}` });
      if (all) project.write({ [all]: noise(at) });
      if (anew) await builder?.close();
      if (anew || !builder) builder = project.builder(graph(), { cacheDir: 'cache' });
      assert.deepEqual((await builder.build()).files, (await project.build(graph())).files);
      for (const name of fs.readdirSync(project.path('cache'))) if (name.endsWith('.pack')) packs.add(name);
    }
    assert.ok(packs.size > 1, 'The pack was never written afresh.');
  });
});
