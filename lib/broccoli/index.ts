export type { BroccoliNode } from './protocol.js';
