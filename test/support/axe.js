import { createRequire } from 'node:module';

export const AXE = createRequire(import.meta.url).resolve('axe-core/axe.min.js');

/** Runs in a page that has the script `AXE`. */
export async function faults() {
  const { axe, document } = globalThis;
  const { violations } = await axe.run({ resultTypes: ['violations'] });
  const { scrollWidth, clientWidth } = document.documentElement;
  return [
    ...violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ target }) => target)}`),
    ...(scrollWidth > clientWidth ? ['the page scrolls sideways'] : []),
  ];
}
