import assert from 'node:assert/strict';
import fc from 'fast-check';
import { fingerprint } from '../../../build/lib/tree/encoding.js';
import { Meta } from '../../../build/lib/tree/meta.js';
import { Link } from '../../../build/lib/tree/value.js';

const KEYS = ['a', 'b', '1', '0', '__proto__', 'line\nbreak', '"', ...Array.from({ length: 40 }, (_, at) => `k${at}`)];
const VALUES = [undefined, null, '', 'a text that\nis long enough to be cut', 0, new Date(5), [undefined], { a: 'x' }];

describe('metadata', () => {
  it('is its changes laid over each other, also when they come from the cache', () => {
    const change = fc.array(fc.tuple(fc.constantFrom(...KEYS), fc.constantFrom(...VALUES)), { size: 'medium' });
    const property = fc.property(fc.array(change, { maxLength: 6 }), (changes) => {
      const expected = Object.create(null);
      let meta = Meta.empty;
      for (const fields of changes.map(Object.fromEntries)) {
        meta = meta.with(Meta.of(fields));
        for (const [key, value] of Object.entries(fields)) {
          if (value === undefined) delete expected[key];
          else expected[key] = value;
        }
      }
      for (const each of [meta, Meta.empty.with(Meta.fromEncoded(meta.shared)), Meta.fromEncoded(meta.encoded)]) {
        for (const key of KEYS) {
          const has = key in expected;
          const wanted = [has, has ? fingerprint(expected[key]) : '', expected[key]];
          assert.deepEqual([each.has(key), each.fingerprintAt(key), each.get(key)], wanted);
        }
        assert.deepEqual(Object.entries(each.fields), Object.entries(expected));
        assert.ok(each.equals(Meta.of(expected)));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('answers the same of a change before and after that is encoded', () => {
    const urls = ['/a/', 'a/b', '<a href="/a/">', { '/a/': 1 }, new Link('a', { url: '/a/' }), new Link('a')];
    const others = [new Map([['a', ['/a/']]]), new Set([String]), [{ run: String }], new (class Thing {})(), -0];
    const values = [...VALUES, ...urls, ...others];
    const changes = [...values.map((a) => ({ a })), { '/a/': 1 }, { b: 0 }];
    const answers = (meta) => [meta.isPortable, meta.holdsRooted, changes.map((other) => meta.equals(Meta.of(other)))];
    for (const fields of changes)
      assert.deepEqual(answers(Meta.of(fields)), answers(Meta.fromEncoded(Meta.of(fields).encoded)));
  });
});
