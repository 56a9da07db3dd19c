import { feature, type Input, type Maker, metal, type OptionsOf } from 'brocsmith';
import { HTML } from '../shared/html/index.js';
import { SHARING } from '../shared/links/sharing-image.js';

const OPTIONS = {
  /** The pages that get a card. By default all HTML. */
  pattern: 'glob',
  /** The CSS colour behind the text. */
  background: 'string',
  /** The CSS colour of the text. */
  color: 'string',
  /** The CSS colour of the stripe. */
  accent: 'string',
  /** A font file, or a folder of them, to try before Noto Sans. Emoji and symbols that no font has are left out. */
  fonts: 'input',
} as const;

/** The options of {@link cards}. */
export interface CardsOptions extends OptionsOf<typeof OPTIONS> {}

const makers: Record<string, Maker> = {
  card: async (fonts, card) => (await import('./draw.js')).draw(fonts, card),
};

/** Draws a sharing picture with the title of each page that has none, and names it in `seo.image`. It goes before `seo`. */
export const cards = feature('cards', OPTIONS, (input, options: CardsOptions) => {
  const { pattern = HTML, background = '#16222c', color = '#ffffff', accent = '#5ab4d0', fonts } = options;
  const colors = { background, color, accent };
  const uses: Record<string, Input> = fonts === undefined ? {} : { fonts };
  const drawn = metal(input, async (_files, ctx) => (await import('./plan.js')).planCards(ctx, pattern, colors), {
    name: 'cards',
    writes: { adds: 'cards/**' },
    makers,
    uses,
  });
  // A page knows the name of its card without waiting for the others.
  return metal(drawn, async (_files, ctx) => (await import('./plan.js')).nameCards(ctx, pattern), {
    name: 'cards names',
    lazy: { pattern, meta: ['seo', SHARING] },
    uses,
  });
});
