import { createRequire } from 'node:module';
import type { NodeReport } from './node-state.js';

/** Logs what a node did, for `DEBUG=brocsmith*`. Without that variable the library is not even loaded. */
export function logNode(report: NodeReport): void {
  if (!process.env.DEBUG) return;
  const { name, ran, ms, processed, reused } = report;
  const debug = createRequire(import.meta.url)('debug') as typeof import('debug');
  const log = debug(`brocsmith:${name.replace(/\s+/g, ':')}`);
  log('%s in %d ms: %d processed, %d reused', ran ? 'ran' : 'cached', Math.round(ms), processed, reused);
}
