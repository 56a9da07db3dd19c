/** The two optional peers of `cards`. The renderer is WebAssembly and sees no font of the system, so every machine draws alike. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type * as Takumi from '@takumi-rs/wasm';
import type { Context } from 'brocsmith';
import { peerPath } from '../shared/libraries/peer.js';

const RENDERER = '@takumi-rs/wasm';
const FONT = '@fontsource/noto-sans';
/** The way from each package's main file to its folder. */
const TO_FOLDER: Record<string, string> = { [RENDERER]: '..', [FONT]: '.' };
/** The package has the font in these parts. */
const SUBSETS = ['latin', 'latin-ext', 'vietnamese', 'cyrillic', 'cyrillic-ext', 'greek', 'greek-ext', 'devanagari'];

/** The name and version of each package, as in `name@1.0.0`. */
export interface Packages {
  renderer: string;
  font: string;
}

const folders = new Map<string, string>();

function noted(name: string, entry: string): string {
  const folder = join(dirname(entry), TO_FOLDER[name] as string);
  const release = `${name}@${JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).version}`;
  folders.set(release, folder);
  return release;
}

export const packagesOf = (ctx: Context): Packages => ({
  renderer: noted(RENDERER, peerPath(ctx, RENDERER, `cards, as is "${FONT}"`)),
  font: noted(FONT, peerPath(ctx, FONT, 'cards')),
});

/** A maker has no context, and may run in a process where every node came from the cache. */
function packageFolder(release: string): string {
  const name = release.slice(0, release.lastIndexOf('@'));
  for (const from of [join(process.cwd(), 'index.js'), import.meta.url]) {
    try {
      if (!folders.has(release)) noted(name, createRequire(from).resolve(name));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  const folder = folders.get(release);
  if (folder === undefined) throw new Error(`This card was planned for ${release}, which is not installed here.`);
  return folder;
}

export const rendererIn = ({ renderer }: Packages): typeof Takumi =>
  createRequire(join(packageFolder(renderer), 'package.json'))(`${RENDERER}/node`);

export const fontsIn = ({ font }: Packages): Buffer[] =>
  SUBSETS.map((subset) => readFileSync(join(packageFolder(font), 'files', `noto-sans-${subset}-700-normal.woff2`)));
