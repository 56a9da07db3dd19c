export * from '../metalsmith/index.js';
export type { BroccoliNode } from './protocol.js';
