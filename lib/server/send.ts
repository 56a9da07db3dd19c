/** Writes responses: types, validators, ranges and HEAD. */
import { isUtf8 } from 'node:buffer';
import { open } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import { posix } from 'node:path';
import { pipeline } from 'node:stream/promises';
import fresh from 'fresh';
import { charset, types } from 'mime-types';
import parseRange from 'range-parser';
import { isMissing } from '../errors/system.js';
import { Unreliable } from '../errors/unreliable.js';
import type { Entry } from '../tree/entry.js';
import { hash } from '../tree/hash.js';

export const HTML = 'text/html; charset=utf-8';
export const TEXT = 'text/plain; charset=utf-8';

export function typeOf({ path, content }: Entry): string {
  return (
    types[posix.extname(path).slice(1).toLowerCase()] ?? (content.isText ? 'text/plain' : 'application/octet-stream')
  );
}

/** Writes the head. Gives the part of the body to send, if any; `end` is its last byte. */
function begin(
  response: ServerResponse,
  status: number,
  type: string,
  size: number,
  version: string,
): { start: number; end: number } | undefined {
  const { headers, method } = response.req;
  const etag = `"${version}"`;
  let part = { start: 0, end: size - 1 };
  response.statusCode = status;
  response.setHeader('Cache-Control', 'no-cache');
  if (status === 200) {
    response.setHeader('ETag', etag).setHeader('Accept-Ranges', 'bytes');
    // Only the validator counts: fetch() adds "no-cache" to each request in which a script sets one.
    if (fresh({ 'if-none-match': headers['if-none-match'] }, { etag })) return void response.writeHead(304);
    const isWanted = size > 0 && headers.range?.startsWith('bytes=') && (headers['if-range'] ?? etag) === etag;
    // To ask for more of the end than there is means the whole file.
    const range = headers.range?.replace(/(?<=[=, ]-)\d+/g, (count) => String(Math.min(Number(count), size)));
    const ranges = isWanted ? parseRange(size, range as string, { combine: true }) : undefined;
    if (ranges === -1) return void response.writeHead(416, { 'Content-Range': `bytes */${size}`, 'Content-Length': 0 });
    // A server may answer a malformed range, or several, with the whole file.
    if (Array.isArray(ranges) && ranges.length === 1 && ranges[0]) {
      part = ranges[0];
      response.statusCode = 206;
      response.setHeader('Content-Range', `bytes ${part.start}-${part.end}/${size}`);
    }
  }
  response.setHeader('Content-Type', type).setHeader('Content-Length', part.end + 1 - part.start);
  return method === 'HEAD' || size === 0 ? undefined : part;
}

export function send(
  response: ServerResponse,
  status: number,
  type: string,
  body: string | Buffer,
  version?: string,
): void {
  const bytes = typeof body === 'string' ? Buffer.from(body) : body;
  const part = begin(response, status, type, bytes.length, version ?? hash(bytes));
  response.end(part && bytes.subarray(part.start, part.end + 1));
}

/** Sends a file of the tree as it is. An asset that no node has read is streamed from its source. */
export async function sendEntry(response: ServerResponse, status: number, entry: Entry): Promise<void> {
  const { content } = entry;
  await content.make();
  const type = typeOf(entry);
  const withCharset = charset(type) ? `${type}; charset=utf-8` : type;
  const file = content.inMemory ? undefined : content.backing?.file;
  if (file === undefined) {
    const { bytes } = content;
    return send(response, status, withCharset !== type && isUtf8(bytes) ? withCharset : type, bytes, content.key);
  }
  const handle = await open(file).catch((error) => {
    throw isMissing(error) ? new Unreliable(file) : error;
  });
  try {
    // While builds fail, the file may be newer than the tree.
    const { size, mtimeMs } = await handle.stat();
    const part = begin(response, status, withCharset, size, `${content.key}-${size}-${mtimeMs}`);
    if (part) await pipeline(handle.createReadStream({ ...part, autoClose: false }), response);
    else response.end();
  } finally {
    await handle.close();
  }
}
