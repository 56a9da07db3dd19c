import type { ThemeName } from '../themes.js';

/** The Brocfile and the sample pages that `init` writes for a theme. */
export interface Template {
  folder: string;
  /** The optional peers that the theme uses. */
  packages: readonly string[];
}

export const TEMPLATES: Record<ThemeName, Template> = {
  blog: { folder: 'fixtures/site/', packages: ['@fontsource/noto-sans', '@takumi-rs/wasm', 'sharp', 'shiki'] },
  docs: { folder: 'fixtures/docs/', packages: ['sharp', 'shiki'] },
};
