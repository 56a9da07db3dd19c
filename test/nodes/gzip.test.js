import assert from 'node:assert/strict';
import { brotliDecompressSync, gunzipSync, gzipSync } from 'node:zlib';
import { source } from 'brocsmith';
import { gzip } from 'brocsmith/nodes';
import { PNG, site } from '../support/blog-site.js';
import { processed } from '../support/project.js';

describe('gzip', () => {
  const TEXT = Array.from({ length: 3000 }, (_, index) => `.c${(index * 7919) % 1013} { top: ${index}px }`).join('\n');
  const build = (options) => site({ 'a.css': TEXT, 'b.png': PNG, CNAME: 'x' }).build(source('src').pipe(gzip, options));

  it('uses level 6 unless told, with no time or system in the header', async () => {
    for (const [options, level] of [
      [{}, 6],
      [{ gzip: { level: 1 } }, 1],
      [{ gzip: { level: 0 } }, 0],
    ]) {
      const result = await build(options);
      assert.deepEqual(Object.keys(result.files), ['CNAME', 'a.css', 'a.css.gz', 'b.png']);
      const zipped = result.bytes('a.css.gz');
      assert.equal(String(gunzipSync(zipped)), TEXT);
      assert.ok(zipped.subarray(10).equals(gzipSync(TEXT, { level }).subarray(10)));
      assert.deepEqual([zipped.readUInt32LE(4), zipped[9]], [0, 255]);
    }
    assert.throws(() => gzip('src', { gzip: { level: 10 } }), /from 0 to 9/);
  });

  it("passes on zlib's options", async () => {
    const options = { level: 9, memLevel: 1, windowBits: 9, strategy: 2, chunkSize: 1024, flush: 0 };
    const zipped = (await build({ gzip: options })).bytes('a.css.gz').subarray(10);
    assert.ok(zipped.equals(gzipSync(TEXT, options).subarray(10)));
    assert.ok(!zipped.equals(gzipSync(TEXT, { level: 9 }).subarray(10)));
    assert.throws(() => gzip('src', { gzip: { windowBits: 16 } }), /from 9 to 15/);
  });

  it('adds Brotli, and overwrites, on request', async () => {
    const result = await build({ brotli: true, overwrite: true });
    assert.deepEqual(Object.keys(result.files), ['CNAME', 'a.css', 'a.css.br', 'b.png']);
    assert.equal(String(gunzipSync(result.bytes('a.css'))), TEXT);
    assert.equal(String(brotliDecompressSync(result.bytes('a.css.br'))), TEXT);
  });

  it('compresses the very bytes, and only those that changed', async () => {
    const project = site({ 'a.txt': 'a', 'b.txt': 'b' });
    const builder = project.builder(source('src').pipe(gzip));
    await builder.build();
    const wide = Buffer.from('\ufeffwide\r\n', 'utf16le');
    project.write({ 'src/a.txt': wide });
    const result = await builder.build();
    // One file is compressed, and one is written.
    assert.deepEqual([processed(result), gunzipSync(result.bytes('a.txt.gz'))], [{ gzip: 2 }, wide]);
  });
});
