import { Tokenizer } from 'htmlparser2';
import { HtmlReader } from '../../../../build/nodes/shared/html/index.js';

/** What the reader finds, as plain values. A token that shows nothing is left out. */
export function ourTokens(html) {
  const reader = new HtmlReader(html);
  const tokens = [];
  for (let token = reader.next(); token; token = reader.next()) {
    const { name, start, end, selfClosing } = reader;
    const attributes = reader.attributes.map((each) => [each.name, each.start, each.end, each.quoted, each.bare]);
    if (token === 'open') tokens.push([token, name, start, end, selfClosing, attributes]);
    else if (token === 'close') tokens.push([token, name, start]);
    else if (token === 'text') tokens.push([token, start, end]);
    else if (token === 'comment') tokens.push([token, end]);
  }
  return tokens;
}

/** The same from htmlparser2, with texts that touch joined. */
export function theirTokens(html) {
  const tokens = [];
  const nameOf = (start, end) => html.slice(start, end).toLowerCase();
  const isForeign = (name) => name === 'svg' || name === 'math';
  let [foreign, tag, attribute] = [0];
  const open = (selfClosing) => (last) => {
    if (!selfClosing && isForeign(tag.name)) foreign++;
    tokens.push(['open', tag.name, tag.start, last + 1, selfClosing, tag.attributes]);
  };
  const ignore = () => {};
  const tokenizer = new Tokenizer(
    { decodeEntities: false },
    {
      onopentagname(start, end) {
        tag = { name: nameOf(start, end), start: start - 1, attributes: [] };
      },
      onattribname(start, end) {
        attribute = [nameOf(start, end), end, end];
      },
      onattribdata: (start, end) => attribute.splice(1, 2, start, end),
      onattribend(quote) {
        if (!tag.attributes.some(([name]) => name === attribute[0]))
          tag.attributes.push([...attribute, quote > 1, quote === 0]);
      },
      onopentagend: open(false),
      onselfclosingtag: open(true),
      onclosetag(start, end) {
        if (foreign > 0 && isForeign(nameOf(start, end))) foreign--;
        tokens.push(['close', nameOf(start, end), start - 2]);
      },
      ontext(start, end) {
        const last = tokens.at(-1);
        // It reports a text from -1 when the input ends within `</a ` or `<a /`.
        if (start < 0) return;
        if (last?.[0] === 'text' && last[2] === start) last[2] = end;
        else tokens.push(['text', start, end]);
      },
      oncomment: (_start, last) => tokens.push(['comment', Math.min(last + 1, html.length)]),
      isInForeignContext: () => foreign > 0,
      oncdata: ignore,
      ondeclaration: ignore,
      onend: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
  return tokens;
}
