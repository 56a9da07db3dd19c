/** Reads a page straight from its tags. That is several times as quick as building a document, and enough for most. */
import { decodeText, HtmlReader } from '../kit.js';
import { HEADINGS, names, PageText, type Reading } from './page-text.js';
import { selectionOf, textOfProse } from './prose.js';

const VOID = names(
  'area base basefont br col command embed frame hr img input isindex keygen link meta param source track wbr',
);
const CONTROLS = names('select input output button datalist textarea');
/** For an element, the start tags that end it when they come directly inside it. */
const ENDED_BY = new Map(
  Object.entries({
    p: names(
      'p h1 h2 h3 h4 h5 h6 address article aside blockquote details div dl fieldset figcaption figure footer form header hr main nav ol pre section table ul',
    ),
    ...Object.fromEntries([...HEADINGS].map((name) => [name, HEADINGS])),
    a: names('a'),
    head: names('body'),
    li: names('li'),
    dd: names('dd dt'),
    dt: names('dd dt'),
    rt: names('rt rp'),
    rp: names('rt rp'),
    thead: names('td tbody tfoot'),
    tbody: names('tbody tfoot'),
    tr: names('tr'),
    th: names('tr th td'),
    td: names('tr td'),
    option: new Set([...CONTROLS, 'option', 'optgroup']),
    optgroup: new Set([...CONTROLS, 'optgroup']),
    select: CONTROLS,
    button: CONTROLS,
    datalist: CONTROLS,
  }),
);
/** Parsers agree that a `<` in these is text. In a title, a frame or a drawing they differ. */
const CODE = names('script style textarea');
const NO_TAGS = new Set([...CODE, 'title']);
/** No start tag ends one of these, and they hold tags. */
const AROUND_PROSE = names(
  'body main article section div blockquote details figure nav header footer aside ul ol dl tr pre code',
);
/** The tags of a head that have no id, and tell neither of a description nor of a redirect. */
const LINKS_AND_META =
  /\s*(?:<(?:link|meta)(?: (?!id=|http-equiv=|name="(?:description"|[^"]*&))[a-z-]+="[^"]*")* ?\/?>\s*){0,200}/iy;

/** Gives nothing unless each element ends where its tags say so and each selector can be told from one tag. */
export function readTags(html: string, excludeSelectors: readonly string[]): Reading | undefined {
  const selection = selectionOf(excludeSelectors);
  if (!selection) return undefined;
  const { excludes, prose } = selection;
  const page = new PageText();
  const reader = new HtmlReader(html);
  const next = (): ReturnType<HtmlReader['next']> => {
    const { within = 'body' } = page;
    const stretch = within === 'head' ? LINKS_AND_META : AROUND_PROSE.has(within) ? prose : undefined;
    if (!stretch) return reader.next();
    stretch.lastIndex = reader.end;
    if (stretch.test(html) && stretch.lastIndex > reader.end) {
      if (!page.isUnseen) page.text(textOfProse(html.slice(reader.end, stretch.lastIndex)));
      reader.end = stretch.lastIndex;
    }
    return reader.next();
  };
  for (let token = next(); token !== undefined; token = next()) {
    const { name } = reader;
    if (token === 'text') {
      const { raw, text } = reader;
      if (raw && !CODE.has(name) && text.includes('<')) return undefined;
      page.text(decodeText(text));
    } else if (token !== 'close' && NO_TAGS.has(page.within ?? '')) return undefined;
    else if (token === 'open') {
      const isVoid = VOID.has(name);
      if (name === 'xmp') return undefined;
      if (ENDED_BY.get(page.within ?? '')?.has(name)) return undefined;
      if (reader.selfClosing && !isVoid && reader.foreign === 0) return undefined;
      page.open(reader, excludes(reader));
      if (isVoid || reader.selfClosing) page.close();
    } else if (token === 'close') {
      if (name !== page.within) return undefined;
      page.close();
    } else if (!/^<(!doctype[^>]*|!--.*--)>$/is.test(reader.text)) return undefined;
  }
  return page.end();
}
