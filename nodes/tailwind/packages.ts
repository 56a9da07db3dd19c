/** Tailwind's compiler and its scanner, which are two packages. */
import { createRequire } from 'node:module';
import { BuildError, type Context } from 'brocsmith';
import { findPeer } from '../shared/libraries/peer.js';

export type Scanner = typeof import('@tailwindcss/oxide').Scanner;

const require = createRequire(import.meta.url);

/** Tailwind's own integrations bring both, but a strict package manager shows them to nobody else. */
const BRINGERS = ['@tailwindcss/postcss', '@tailwindcss/vite'];

/** Makes the package's version a dependency, and gives a function that loads it. */
export function tailwindPackage<Library>(ctx: Context, name: 'tailwindcss' | '@tailwindcss/oxide'): () => Library {
  const own = findPeer(ctx, name);
  if (own !== undefined) return () => require(own);
  for (const bringer of BRINGERS) {
    const entry = findPeer(ctx, bringer);
    if (entry !== undefined) return () => createRequire(entry)(name);
  }
  throw new BuildError(
    `The package "${name}" is needed for the tailwind node. Install it with: npm install tailwindcss @tailwindcss/oxide`,
  );
}
