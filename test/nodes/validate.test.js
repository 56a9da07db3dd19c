import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import { frontMatter, validate } from 'brocsmith/nodes';
import * as v from 'valibot';
import { z } from 'zod';
import { site } from '../support/blog-site.js';
import { failure, page, processed } from '../support/project.js';

describe('validate', () => {
  const SCHEMAS = {
    Zod: z.object({
      title: z.string(),
      rank: z.coerce.number().default(1),
      seo: z.object({ words: z.array(z.string()) }).optional(),
    }),
    Valibot: v.objectAsync({
      title: v.string(),
      rank: v.optional(v.pipe(v.unknown(), v.transform(Number)), 1),
      seo: v.optional(v.object({ words: v.array(v.string()) })),
    }),
  };
  for (const [name, schema] of Object.entries(SCHEMAS)) {
    const graph = () => source('src').pipe(frontMatter).pipe(validate, { schema });

    it(`types front matter with ${name}, one page at a time`, async () => {
      const project = site({ 'a.md': page({ title: 'A', rank: '7', other: true }), 'b.md': page({ title: 'B' }) });
      const builder = project.builder(graph());
      const { meta } = await builder.build();
      assert.deepEqual([{ ...meta['a.md'] }, meta['b.md'].rank], [{ title: 'A', rank: 7, other: true }, 1]);
      project.write({ 'src/b.md': page({ title: 'C' }) });
      assert.equal(processed(await builder.build()).validate, 1);
    });

    it(`reports every problem of a page, with a line, from ${name}`, async () => {
      const error = await failure(site({ 'a.md': '---\nrank: 2\nseo:\n  words: [a, 5]\n---\n' }).build(graph()));
      assert.deepEqual([error.path, error.line], ['src/a.md', 4]);
      assert.match(error.reason, /\ntitle: .*\nseo\.words\.1: /);
      assert.equal((await failure(site({ 'a.md': page({ rank: 1 }) }).build(graph()))).line, 1);
    });
  }

  it('refuses what is no schema', () => assert.throws(() => validate('src', { schema: {} }), /Standard Schema/));
});
