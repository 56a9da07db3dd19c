import { posix } from 'node:path';
import { checkOptions, feature, metal, type Node, type OptionsOf, option, refuse } from 'brocsmith';
import { outputPath } from '../shared/bundling/output-path.js';
import { decodeUrl } from '../shared/html/index.js';
import { isRecord } from '../shared/reading/key-path.js';

const OPTIONS = {
  /**
   * The path of the file in the tree. By default the last part of the URL's path. A name such as `stars` or `stars.php` then gets
   * the extension of the answer's type, if that is JSON, YAML, TOML, CSV or TSV.
   */
  path: 'string',
  /** Headers to send, such as `Authorization`. Take secrets from the environment. */
  headers: option<Readonly<Record<string, string | undefined>>>('any'),
  /** The milliseconds for which an answer is used without asking again. By default 0. */
  maxAge: 'count',
  /** While serving or watching, the milliseconds between two looks at the server. By default 300,000. */
  pollInterval: 'count',
  /** The milliseconds that asking may take, new tries included. By default 30,000. */
  timeout: 'count',
  /** How many bytes the file may have. By default 50,000,000. */
  maxSize: 'count',
} as const;

/** The options of {@link remote}. */
export interface RemoteOptions extends OptionsOf<typeof OPTIONS> {}

/** No message here quotes what it refuses, since that may be a secret. */
function headersFrom(given: unknown, { username, password }: URL): Headers {
  if (!isRecord(given)) refuse('remote', 'The option "headers" must be an object of names and texts.');
  const headers = new Headers();
  if (username || password)
    headers.set('authorization', `Basic ${Buffer.from(decodeUrl(`${username}:${password}`)).toString('base64')}`);
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue;
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) refuse('remote', 'A key of the option "headers" is no name of a header.');
    // A token that was read from a file often ends in a line break.
    if (typeof value !== 'string' || !/^[\t -~\xa0-\xff]*$/.test(value.trim()))
      refuse('remote', `The header "${name}" must be one line of Latin text.`);
    headers.set(name, value.trim());
  }
  return headers;
}

/**
 * A file on a server as a tree of that one file. If the server cannot be reached, its last good answer stands in.
 *
 * The server is asked with the last answer's `ETag` or `Last-Modified`, and text is read in the charset that it names. It is
 * tried three times within `timeout` after 5xx, 429, 408 or 202, an answer that is empty, cut off or broken, a sign-in page, or a
 * web page in place of another kind of file. After `Retry-After`, or a 403 or 429 that says when a rate limit is reset, the build
 * waits if that fits into `timeout`. Otherwise it uses the last good answer, and does not ask until then, for a day at most. Over
 * ten redirects are an error.
 *
 * Headers and credentials do not follow a redirect to another origin. After a change of URL or token there is no last good
 * answer. Requests go through Node's `fetch`, which by default uses no proxy.
 */
export const remote = feature('remote', (url: string | URL, options: RemoteOptions = {}): Node => {
  if (typeof url !== 'string' && !(url instanceof URL))
    refuse('remote', "remote is a source and takes a URL: remote('https://example.com/stars.json').");
  if (!URL.canParse(String(url)) || !/^https?:$/.test(new URL(url).protocol))
    refuse('remote', 'The URL must be a whole one that starts with http:// or https://.');
  if (!isRecord(options)) refuse('remote', 'The options must be an object.');
  checkOptions<RemoteOptions>('remote', options, OPTIONS);
  const address = new URL(url);
  const { maxAge = 0, pollInterval = 300_000, timeout = 30_000, maxSize = 50_000_000 }: RemoteOptions = options;
  const headers = headersFrom(options.headers ?? {}, address);
  Object.assign(address, { username: '', password: '', hash: '' });
  const path = outputPath('remote', 'path', options.path ?? posix.basename(decodeUrl(address.pathname)));
  if (path === '.' || path.endsWith('/'))
    refuse('remote', 'Name the file with the option "path", such as { path: \'stars.json\' }.');
  const request = { address, headers, path, isNamed: options.path !== undefined, maxAge, timeout, maxSize };
  return metal([], async (_files, ctx) => (await import('./load.js')).load(ctx, request), {
    name: 'remote',
    volatile: true,
    pollInterval,
  });
});
