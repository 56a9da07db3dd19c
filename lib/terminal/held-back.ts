import type { Build } from '../engine/engine.js';

/** The key in tree-wide data under which any node may list what it has left out on purpose: `{ kind, why, origin }` by path. */
const HELD_BACK = 'brocsmith:heldBack';

interface Held {
  kind: string;
  why?: string;
  origin?: string;
}

function countsOf(words: readonly (string | undefined)[]): [word: string, count: number][] {
  const distinct = [...new Set(words)].filter((word) => word !== undefined).sort();
  return distinct.map((word) => [word, words.filter((other) => other === word).length]);
}

/** Such as `2 pages (1 expired, 1 marked as draft) and 1 file`, or empty. With `verbose`, a line for each follows. */
export function showHeldBack({ revision }: Build, verbose: boolean): string {
  const all = Object.entries((revision.tree.data[HELD_BACK] ?? {}) as Record<string, Held>);
  const held = all.map(([, each]) => each);
  const kinds = countsOf(held.map(({ kind }) => kind)).map(([kind, count]) => {
    const reasons = countsOf(held.map((each) => (each.kind === kind ? each.why : undefined)));
    const why = reasons.map(([reason, times]) => `${times} ${reason}`).join(', ');
    return `${count} ${kind}${count === 1 ? '' : 's'}${why && ` (${why})`}`;
  });
  const names = verbose ? all.map(([path, { origin = path, why }]) => `\n  ${origin}${why ? `: ${why}` : ''}`) : [];
  return kinds.reverse().join(' and ') + names.join('');
}
