import { createRequire } from 'node:module';
import type { NodeReport } from './station.js';

/** Logs what a node did, for `DEBUG=brocsmith*`. Without that variable the library is not even loaded. */
export function logNode({ name, ran, ms, processed, reused }: NodeReport): void {
  if (!process.env.DEBUG) return;
  const debug = createRequire(import.meta.url)('debug') as typeof import('debug');
  const log = debug(`brocsmith:${name.replace(/\s+/g, ':')}`);
  log('%s in %d ms: %d processed, %d reused', ran ? 'ran' : 'cached', Math.round(ms), processed, reused);
}
