/** Which characters the fonts of a card have. The renderer would draw a box for any other, and not tell. */
import { BuildError, type Context } from 'brocsmith';
import { lazily } from '../shared/libraries/lazily.js';
import { fontsIn, type Packages } from './packages.js';

const fontkitten = lazily<typeof import('fontkitten')>('fontkitten');

/** Emoji, with the joiners, skin tones and flags that make one of several. */
const EMOJI = /(?:\p{Extended_Pictographic}|\p{Emoji_Modifier}|\p{Regional_Indicator})[\u200d\u{e0020}-\u{e007f}]*/gu;

function charactersIn(bytes: Uint8Array): number[] {
  const font = fontkitten().create(Buffer.from(bytes));
  if (font.isCollection) throw new Error('It holds several fonts.');
  return font.characterSet;
}

/** By the release of the font's package. */
const usual = new Map<string, number[]>();

function usualCharacters(packages: Packages): number[] {
  if (!usual.has(packages.font)) usual.set(packages.font, fontsIn(packages).flatMap(charactersIn));
  return usual.get(packages.font) as number[];
}

/** The paths of the site's own fonts. */
export function ownFonts(ctx: Context): string[] {
  const paths = ctx.inputs.fonts?.list('**/*.{ttf,otf,woff,woff2}');
  if (paths?.length === 0) throw new BuildError('The option "fonts" names no .ttf, .otf, .woff or .woff2 file.');
  return paths ?? [];
}

export const ownCharacters = (ctx: Context): number[] =>
  ctx.memo('own characters', () =>
    ownFonts(ctx).flatMap((path) => {
      const bytes = ctx.inputs.fonts?.bytes(path) as Uint8Array;
      try {
        return charactersIn(bytes);
      } catch (cause) {
        throw new BuildError(`The font cannot be read: ${(cause as Error).message}`, { input: 'fonts', path, cause });
      }
    }),
  );

/** Text as a card can show it: on one line, without the symbols that no font has. Nothing if a letter or digit is missing. */
export function drawable(written: string, ctx: Context, packages: Packages): string | undefined {
  const text = written.normalize().replace(/\s+/g, ' ');
  if (/^[ -~]*$/.test(text)) return text;
  const known = ctx.memo('characters', () => new Set([...ownCharacters(ctx), ...usualCharacters(packages)]));
  const lacks = (character: string): boolean => !known.has(character.codePointAt(0) as number);
  const plain = text.replace(/\ufe0e|\ufe0f|\u20e3/g, '').replace(EMOJI, (emoji) => (lacks(emoji) ? '' : emoji));
  if (plain.match(/[\p{L}\p{N}\p{M}]/gu)?.some(lacks)) return undefined;
  // Marks of direction and joiners have no shape, so they need none in the font.
  return plain
    .replace(/\P{Cf}/gu, (character) => (lacks(character) ? ' ' : character))
    .replace(/ +/g, ' ')
    .trim();
}
