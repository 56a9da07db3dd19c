import { checkOptions, type Input, type Maker, metal, type Node, type Pattern } from 'brocsmith';
import { HTML } from '../shared/html/index.js';
import { SHARING } from '../shared/links/sharing-image.js';

/** The options of {@link cards}. */
export interface CardsOptions {
  /** The pages that get a card. By default all HTML. */
  pattern?: Pattern;
  /** The CSS colour behind the text. */
  background?: string;
  /** The CSS colour of the text. */
  color?: string;
  /** The CSS colour of the stripe. */
  accent?: string;
  /** A font file, or a folder of them, to try before Noto Sans. */
  fonts?: Input;
}

const makers: Record<string, Maker> = {
  card: async (fonts, card) => (await import('./draw.js')).draw(fonts, card),
};

/** Draws a sharing picture with the title of each page that has none, and names it in `seo.image`. It goes before `seo`. */
export function cards(input: Input, options: CardsOptions = {}): Node {
  checkOptions('cards', options, {
    pattern: 'glob',
    background: 'string',
    color: 'string',
    accent: 'string',
    fonts: 'input',
  });
  const { pattern = HTML, background = '#16222c', color = '#ffffff', accent = '#5ab4d0', fonts } = options;
  const colors = { background, color, accent };
  const common = {
    uses: fonts === undefined ? {} : ({ fonts } as Record<string, Input>),
    cacheKey: { pattern, colors },
  };
  const drawn = metal(input, async (_files, ctx) => (await import('./plan.js')).planCards(ctx, pattern, colors), {
    name: 'cards',
    writes: { adds: 'cards/**' },
    makers,
    ...common,
  });
  // A page knows the name of its card without waiting for the others.
  return metal(drawn, async (_files, ctx) => (await import('./plan.js')).nameCards(ctx, pattern), {
    name: 'cards names',
    lazy: { pattern, meta: ['seo', SHARING] },
    ...common,
  });
}
