/** The maker. What it gives depends on the fonts' bytes and on the card alone. */
import type { Node, Renderer } from '@takumi-rs/wasm';
import { fontsIn, type Packages, rendererIn } from './packages.js';

/** Raise this when a card's looks change, since the cards that were drawn outlast an upgrade. */
export const DESIGN = 1;

export interface Colors {
  background: string;
  color: string;
  accent: string;
}

export interface Card extends Colors, Packages {
  design: number;
  title: string;
  siteName: string;
  /** It chooses among the forms of a letter, as for Serbian or Japanese. */
  lang: string | undefined;
}

const SIZE = { width: 1200, height: 630 };
const RIGHT_TO_LEFT = /^\P{L}*[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/u;
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/gu;

/** The renderer that was used last. Reading its fonts takes longer than drawing a card. */
let last: { key: string; packed: Buffer; ready: Promise<[Renderer, string[]]> } | undefined;

/** The site's own fonts as the contents that a card is made from: one in each line. */
export const packFonts = (fonts: readonly Uint8Array[]): string =>
  fonts.map((font) => Buffer.from(font).toString('base64')).join('\n');

async function prepare(packed: Buffer, packages: Packages): Promise<[Renderer, string[]]> {
  const own = (packed.toString().match(/.+/g) ?? []).map((line) => Buffer.from(line, 'base64'));
  const fonts = [...own, ...fontsIn(packages)].map((data, at) => ({ name: `font ${at}`, data }));
  const renderer = new (rendererIn(packages).Renderer)();
  for (const font of fonts) await renderer.registerFont(font);
  return [renderer, fonts.map(({ name }) => name)];
}

function layoutOf({ title, siteName, background, color, accent }: Card): Node {
  const length = title.replace(WIDE, '..').length;
  const [fontSize, lineClamp] = length <= 45 ? [88, 3] : length <= 90 ? [68, 4] : [54, 5];
  const text = { width: '100%', textOverflow: 'ellipsis', overflowWrap: 'anywhere', lineHeight: 1.25 } as const;
  return {
    type: 'container',
    style: {
      display: 'flex',
      flexDirection: 'column',
      justifyContent: 'space-between',
      direction: RIGHT_TO_LEFT.test(title) ? 'rtl' : 'ltr',
      boxSizing: 'border-box',
      width: '100%',
      height: '100%',
      padding: '80px 80px 56px',
      borderBottom: `24px solid ${accent}`,
      backgroundColor: background,
      color,
      fontWeight: 700,
    },
    children: [
      { type: 'text', text: title, style: { ...text, fontSize, lineClamp } },
      { type: 'text', text: siteName, style: { ...text, fontSize: 36, lineClamp: 1, opacity: 0.8 } },
    ],
  };
}

export async function draw(packed: Buffer, card: Card): Promise<Uint8Array> {
  const key = `${card.renderer} ${card.font}`;
  if (last?.key !== key || !last.packed.equals(packed)) last = { key, packed, ready: prepare(packed, card) };
  const [renderer, fontFamilies] = await last.ready;
  return renderer.render(layoutOf(card), { ...SIZE, fontFamilies, lang: card.lang });
}
