import { createHash, hash as digest } from 'node:crypto';

export const HASH_LENGTH = 22;

/** Text up to this length is quicker to store as it is than to hash. */
const SHORT = 80;

/** The first 132 bits of SHA-256. Text is hashed as its UTF-8 bytes. */
export function hash(data: string | Uint8Array): string {
  return digest('sha256', data, 'base64url').slice(0, HASH_LENGTH);
}

/** The same hash, of data that comes in pieces. */
export function hashAll(pieces: Iterable<string | Uint8Array>): string {
  const state = createHash('sha256');
  for (const piece of pieces) state.update(piece);
  return state.digest('base64url').slice(0, HASH_LENGTH);
}

/** A short stand-in for `text` that differs when it does. */
export function shorten(text: string): string {
  return text.length <= SHORT ? text : hash(text);
}
