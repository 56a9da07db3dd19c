/** Tailwind's at-rules that name a path, which starts at the file that the rule is in. */
import type { Span } from '../kit.js';
import { withoutComments } from './css-scan.js';

export interface PathRule extends Span {
  /** `source`, `plugin`, `config` or `reference`. */
  name: string;
  /** What the span holds. */
  path: string;
}

const RULE =
  /(?:@(source|plugin|config|reference)\s+(?:not\s+)?|@(?:import|tailwind)\b[^;{}]{0,500}?\ssource\(\s*)(["'])([^"'\n]+)\2/dg;

export function pathRulesIn(css: string): PathRule[] {
  if (!/@(source|plugin|config|reference)\b|source\(/.test(css)) return [];
  return [...withoutComments(css).matchAll(RULE)].map(({ 1: name = 'source', 3: path = '', indices }) => {
    const [start, end] = indices?.[3] ?? [0, 0];
    return { name, path, start, end };
  });
}
