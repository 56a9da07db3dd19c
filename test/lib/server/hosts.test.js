import assert from 'node:assert/strict';
import { hostname } from 'node:os';
import { isOwnHost, originOf } from '../../../build/lib/server/hosts.js';

describe('a server that is open to the network', () => {
  const accepts = (listening, host) => isOwnHost({ headers: { host } }, listening);

  it("answers to addresses, to the machine's name and to the name that it was given, and to no other", () => {
    for (const host of ['192.0.2.1:4200', '[2001:db8::1]:4200', hostname(), 'localhost'])
      assert.ok(accepts('0.0.0.0', host), host);
    assert.ok(accepts('Site.test', 'site.test:4200'));
    for (const host of ['site.test', '192.0.2.1.example', '', undefined]) assert.ok(!accepts('0.0.0.0', host), host);
  });

  it('shows a URL that can be opened', () => {
    assert.equal(originOf('0.0.0.0', 80, false), 'http://localhost:80');
    assert.equal(originOf('::1', 4200, true), 'https://[::1]:4200');
  });
});
