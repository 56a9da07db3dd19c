/** Decides each page's card from its metadata alone, and leaves the drawing for when the picture is asked for. */
import {
  BuildError,
  type Context,
  type Data,
  type Emitted,
  type File,
  type FileResult,
  type GatherResult,
  type Page,
  type Pattern,
  urlOf,
} from 'brocsmith';
import { absoluteUrl } from '../kit.js';
import { seoOf } from '../seo/indexing.js';
import { isPage } from '../shared/html/index.js';
import { lazily } from '../shared/libraries/lazily.js';
import { SHARING, type Sharing } from '../shared/links/sharing-image.js';
import { isRecord } from '../shared/reading/key-path.js';
import { dataLayers, layered } from '../shared/site/data-layers.js';
import { imageUrlIn, NOT_FOUND, textOf } from '../shared/site/pages.js';
import { type Card, type Colors, DESIGN, packFonts } from './draw.js';
import { drawable, ownCharacters, ownFonts } from './letters.js';
import { packagesOf } from './packages.js';

/** The folder of the files that cards are made from. None of them stays in the tree, or has a picture's extension. */
const BLANKS = '.brocsmith-cards';
const PLANNED = 'cards:planned';
const UNDRAWN = 'undrawn';
/** More than a card has room for. */
const LONGEST_TITLE = 400;

const lightningcss = lazily<typeof import('lightningcss')>('lightningcss');

/** A colour as `rgb()`, so that a wrong one is refused now and not when a card is drawn. */
function rgbOf(name: string, value: string): string {
  let found: string | undefined;
  lightningcss().transformStyleAttribute({
    code: Buffer.from(`color: ${value}`),
    errorRecovery: true,
    visitor: {
      Declaration(declaration) {
        const color: unknown = declaration.property === 'color' && declaration.value;
        if (!isRecord(color) || /currentcolor|light-dark/.test(color.type)) return;
        found = color.type === 'rgb' ? `rgb(${color.r} ${color.g} ${color.b} / ${color.alpha})` : value;
      },
    },
  });
  if (found === undefined)
    throw new BuildError(`The option "${name}" must be one CSS colour, such as #16222c, not "${value}".`);
  return found;
}

function needsCard(page: Page, card: Data): boolean {
  if (page.cards === false || NOT_FOUND.test(page.file.path)) return false;
  if ((page.seo ?? true) !== true && !isRecord(page.seo)) return false;
  const { socialImage, image } = seoOf(page);
  return ![socialImage, image, page.image, card.image, card.thumbnail].some((each) => each && textOf(imageUrlIn(each)));
}

/** A page's card, or the text that no font can draw. Nothing if it needs none. */
function cardFor(page: Page, ctx: Context): Omit<Card, keyof Colors> | string | undefined {
  const teaser: Data = isRecord(page.card) ? page.card : {};
  if (!isPage(page.file.path) || !needsCard(page, teaser)) return undefined;
  const site: Data = layered(dataLayers(ctx.data, page)).site ?? {};
  const name = textOf(site.name) ?? textOf(site.title) ?? '';
  const written = textOf(seoOf(page).title) ?? textOf(page.title) ?? textOf(teaser.title) ?? name;
  if (written === '') return undefined;
  const packages = ctx.memo('packages', () => packagesOf(ctx));
  const title = drawable(written.slice(0, LONGEST_TITLE).toWellFormed(), ctx, packages);
  const siteName = written === name ? '' : drawable(name, ctx, packages);
  if (title === undefined || siteName === undefined) return title === undefined ? written : name;
  if (title === '') return undefined;
  const lang = /^[a-z]{2,3}(?![a-z])/i.exec(textOf(page.lang) ?? textOf(site.lang) ?? '')?.[0];
  return { ...packages, design: DESIGN, title, siteName, lang };
}

const pathFor = (page: string): string => `cards/${page.replace(/\.html$/, '')}.png`;

function planCard(file: File, ctx: Context, colors: Colors): FileResult {
  const card = cardFor(ctx.page(file.path) as Page, ctx);
  if (typeof card !== 'object') return card === undefined ? undefined : { emit: { [UNDRAWN]: card } };
  const path = pathFor(file.path);
  // A maker gets the site's own fonts as the contents of a file. They may be large, so all cards then share one.
  return { emit: { [`${BLANKS}/${ctx.inputs.fonts ? 'all' : path}.blank`]: { path, card: { ...card, ...colors } } } };
}

export function nameCards(ctx: Context, pattern: Pattern): Promise<void> {
  return ctx.each(pattern, ({ path }) => {
    const page = ctx.page(path) as Page;
    const card = cardFor(page, ctx);
    if (typeof card !== 'object') return undefined;
    const [url, home] = [urlOf(pathFor(path)), ctx.data.site?.url];
    const sharing: Sharing | undefined = URL.canParse(home) ? { path, url, full: absoluteUrl(url, home) } : undefined;
    return { meta: { seo: { imageAlt: card.title, ...seoOf(page), image: url }, [SHARING]: sharing } };
  });
}

function blankFor(key: string, items: readonly Emitted[], ctx: Context): GatherResult {
  if (key === UNDRAWN) {
    const [{ from, value }] = items as [Emitted];
    const pages = items.length === 1 ? 'this page gets' : `this page and ${items.length - 1} more get`;
    const reason = `The font lacks letters of "${value}", so ${pages} no card.`;
    return void ctx.warn(`${reason} Name a font that has them in the option "fonts".`, { path: from, key: 'title' });
  }
  // A damaged font is named now, and not when the first card is drawn.
  ownCharacters(ctx);
  const text = packFonts(ownFonts(ctx).map((path) => ctx.inputs.fonts?.bytes(path) as Uint8Array));
  return { files: [{ path: key, text, meta: { [PLANNED]: items.map(({ value }) => value) } }] };
}

export async function planCards(ctx: Context, pattern: Pattern, given: Colors): Promise<void> {
  const colors: Colors = {
    background: rgbOf('background', given.background),
    color: rgbOf('color', given.color),
    accent: rgbOf('accent', given.accent),
  };
  await ctx.each(pattern, (file) => planCard(file, ctx, colors));
  await ctx.gather((key, items) => blankFor(key, items, ctx));
  await ctx.each(`${BLANKS}/**`, ({ meta }) =>
    meta[PLANNED].map(({ path, card }: Data) => ({
      path,
      meta: { [PLANNED]: undefined },
      later: { by: 'card', options: card },
    })),
  );
}
