import assert from 'node:assert/strict';
import { source } from 'brocsmith';
import * as nodes from 'brocsmith/nodes';
import { z } from 'zod';
import { PNG, site } from '../support/blog-site.js';

describe('binary files', () => {
  const NODES = { ...nodes };
  const all = { pattern: '**' };
  for (const [name, options] of Object.entries({
    excerpts: all,
    more: all,
    links: all,
    checkLinks: all,
    gzip: { ...all, overwrite: true, brotli: true },
    validate: { ...all, schema: z.object({ title: z.string() }) },
    fileMetadata: [{ ...all, metadata: { a: 1 } }],
    funnel: { include: '**' },
    elevate: all,
    tags: all,
    menu: all,
    paginate: {},
    redirects: {},
    promoteIndex: {},
  })) {
    it(`pass through ${name} unharmed`, async () => {
      const bytes = Buffer.concat([PNG, Buffer.from('<p>a<!-- more --><a href="/x">')]);
      const result = await site({ 'a.png': bytes, 'b.html': bytes }).build(source('src').pipe(NODES[name], options));
      assert.deepEqual(
        Object.keys(result.files).map((path) => result.bytes(path)),
        [bytes, bytes],
      );
    });
  }
});
