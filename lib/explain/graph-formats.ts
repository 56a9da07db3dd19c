import { type Item, isSource } from './outline.js';
import type { View } from './view.js';

export function toMermaid({ boxes }: View): string {
  const items = [...boxes.keys()];
  const idOf = (item: Item): string => `n${items.indexOf(item)}`;
  const quote = (text: string): string =>
    `"${text.replace(/["#&<>`\\%\p{Cc}]/gu, (char) => `#${char.charCodeAt(0)};`)}"`;
  const nodes = items.map((item) => idOf(item) + (isSource(item) ? `([${quote(item.id)}])` : `[${quote(item.id)}]`));
  const edges = [...boxes.values()]
    .flat()
    .map(({ from, to, use }) => `${idOf(from)} ${use === undefined ? '-->' : `-.->|${quote(use)}|`} ${idOf(to)}`);
  return ['flowchart TD', ...nodes, ...edges].join('\n  ');
}

export function toDot({ boxes }: View): string {
  const items = [...boxes.keys()];
  const idOf = (item: Item): string => `n${items.indexOf(item)}`;
  const quote = (text: string): string => `"${text.replace(/["\\]/g, '\\$&').replace(/\p{Cc}/gu, ' ')}"`;
  const nodes = items.map(
    (item) => `${idOf(item)} [label=${quote(item.id)}${isSource(item) ? ', shape=folder' : ''}];`,
  );
  const edges = [...boxes.values()]
    .flat()
    .map(
      ({ from, to, use }) =>
        `${idOf(from)} -> ${idOf(to)}${use === undefined ? '' : ` [label=${quote(use)}, style=dashed]`};`,
    );
  return `${['digraph brocsmith {', 'node [shape=box];', ...nodes, ...edges].join('\n  ')}\n}`;
}
