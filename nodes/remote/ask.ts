/** One try at a URL, through its redirects. */
import { type Answer, digest } from './answers.js';

export interface Request {
  /** Without credentials, which are among the headers. */
  address: URL;
  headers: Headers;
  maxSize: number;
}

/** An answer that asking again will not mend, and that an older one must not hide. */
export class Refusal extends Error {}

/** The server is in trouble. It may have asked for a pause of so many milliseconds. */
export class Outage extends Error {
  constructor(
    message: string,
    readonly wait?: number,
  ) {
    super(message);
  }
}

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_WAIT = 24 * 3600_000;
const ADVICE = new Map([
  [401, ' Check the credentials.'],
  [403, ' Check the credentials.'],
  [404, ' Check the URL.'],
]);

const SIGN_IN = /\b(log[-_]?[io]n|sign[-_]?in|auth|oauth2?|authorize|sso|saml)\b|servicelogin/i;

const isForSigningIn = ({ hostname, pathname }: URL): boolean => SIGN_IN.test(hostname + pathname);

/** Servers tell of their limits with and without the `x-`. */
const limitIn = (headers: Headers, name: string): string | null =>
  headers.get(`x-ratelimit-${name}`) ?? headers.get(`x-rate-limit-${name}`) ?? headers.get(`ratelimit-${name}`);

/** `Retry-After` is in seconds, or a date by the server's clock. A limit's reset is in seconds from now, or since 1970. */
function waitIn(headers: Headers, isLimited: boolean): number | undefined {
  const text = headers.get('retry-after') ?? (isLimited ? limitIn(headers, 'reset') : null) ?? '';
  const now = Date.parse(headers.get('date') ?? '') || Date.now();
  const seconds = /^\d+(\.\d+)?$/.test(text) ? Number(text) : undefined;
  const wait = seconds === undefined ? Date.parse(text) - now : seconds * 1000 - (seconds > 1e9 ? now : 0);
  return Number.isNaN(wait) ? undefined : Math.min(Math.max(wait, 0), MAX_WAIT);
}

/** It counts what arrives, since a length may be missing or be that of the compressed form. */
async function bodyOf({ body }: Response, maxSize: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > maxSize)
      throw new Refusal(`It has over ${maxSize} bytes. If that is right, raise the option "maxSize".`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function targetOf(header: string, from: URL): URL {
  // A header has one character for each byte, and browsers send those bytes on as they are.
  const location = header.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  const target = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (!target || !/^https?:$/.test(target.protocol))
    throw new Refusal('It redirects to something that is no web address.');
  return Object.assign(target, { username: '', password: '' });
}

export async function ask(request: Request, last: Answer | undefined, signal: AbortSignal): Promise<Answer> {
  let [url, isHome] = [request.address, true];
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const from = digest(url.href);
    const known = last?.from === from && last.type !== undefined ? last : undefined;
    const headers = new Headers(isHome ? request.headers : {});
    if (known?.etag) headers.set('if-none-match', known.etag);
    else if (known?.modified) headers.set('if-modified-since', known.modified);
    // `fetch` would add `no-cache` to such a request, which many servers answer in full.
    if (!headers.has('cache-control')) headers.set('cache-control', 'max-age=0');
    // By itself, `fetch` keeps only three headers from another origin, and an API key is seldom one of them.
    const response = await fetch(url, { headers, signal, redirect: 'manual' });
    const { status } = response;
    const header = (name: string): string | undefined => response.headers.get(name) ?? undefined;
    if (response.ok && status !== 206 && status !== 202) {
      const body = await bodyOf(response, request.maxSize);
      return {
        body,
        time: Date.now(),
        from,
        type: header('content-type') ?? '',
        isOpenEnded: (header('content-length') ?? header('transfer-encoding')) === undefined,
        isSignIn: isForSigningIn(url) && !isForSigningIn(request.address),
        etag: header('etag'),
        modified: header('last-modified'),
      };
    }
    await response.body?.cancel();
    if (status === 304 && known) return { ...known, time: Date.now(), notBefore: undefined };
    const location = header('location');
    if (REDIRECTS.includes(status) && location !== undefined) {
      url = targetOf(location, url);
      isHome &&= url.origin === request.address.origin;
      continue;
    }
    const isLimited = [403, 429].includes(status) && limitIn(response.headers, 'remaining') === '0';
    const wait = waitIn(response.headers, isLimited);
    if (isLimited) throw new Outage(`HTTP ${status}. The limit of requests is reached.`, wait);
    // 202 says that the answer is still being made.
    if (status >= 500 || [202, 408, 429].includes(status) || wait !== undefined)
      throw new Outage(`HTTP ${status}.`, wait);
    const advice = isHome ? ADVICE.get(status) : ` It was redirected to ${url.origin}, which is sent no headers.`;
    throw new Refusal(`HTTP ${status}.${advice ?? ''}`);
  }
  throw new Refusal(`It redirects more than ${MAX_REDIRECTS} times.`);
}
