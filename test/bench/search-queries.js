/** Queries drawn from the entries of an index. The same entries and seed give the same ones. */

const PHRASE_WORDS = 4;

function randomBelow(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

/** Draws pages until there are `count` queries. A page gives a second one only in a small site. */
function draw(entries, count, seed, queryOf) {
  const below = randomBelow(seed);
  const drawn = new Map();
  for (let tries = 0; drawn.size < count; tries++) {
    if (tries > 10_000) throw new Error(`The site has no ${count} pages with a query of their own.`);
    const entry = entries[below(entries.length)];
    const query = queryOf(entry, below, drawn.size);
    const key = entries.length >= count * 2 ? entry.url : query;
    if (query && !drawn.has(key)) drawn.set(key, { url: entry.url, query });
  }
  return [...drawn.values()];
}

/** Four words in a row from the middle third of a page, which no other page has so. */
export function drawPhrases(entries, count, seed) {
  const texts = entries.map(({ content }) => content.toLowerCase());
  return draw(entries, count, seed, ({ content }, below) => {
    const words = content.split(' ');
    const third = Math.floor(words.length / 3);
    const start = third + below(third);
    const phrase = words.slice(start, start + PHRASE_WORDS).join(' ');
    const isOwn = texts.filter((text) => text.includes(phrase.toLowerCase())).length === 1;
    return third >= PHRASE_WORDS && isOwn && phrase;
  });
}

const withOwnTitle = (entries) =>
  entries.filter(({ title }) => entries.filter((each) => each.title === title).length === 1);

/** Titles that only one page has, or all of them if they are fewer than `count`. */
export function drawTitles(entries, count, seed) {
  const pages = withOwnTitle(entries);
  return draw(pages, Math.min(count, pages.length), seed, ({ title }) => title);
}

const ALPHABET = 'abcdefghijklmnopqrstuvwxyz';

/** Each gives a text with a slip at a place, or nothing if that is no place for it. */
const SLIPS = {
  dropped: (text, at) => /\p{L}/u.test(text[at]) && text.slice(0, at) + text.slice(at + 1),
  added: (text, at, letter) => /\p{L}/u.test(text[at]) && text.slice(0, at) + letter + text.slice(at),
  swapped: (text, at) =>
    /^\p{L}{2}/u.test(text.slice(at)) && text.slice(0, at) + text[at + 1] + text[at] + text.slice(at + 2),
  changed: (text, at, letter) => /\p{L}/u.test(text[at]) && text.slice(0, at) + letter + text.slice(at + 1),
  space: (text, at) => at > 0 && text.slice(0, at) + (text[at] === ' ' ? text.slice(at + 1) : ` ${text.slice(at)}`),
};

/** Titles that only one page has, each with one slip. The five kinds of slip take turns. */
export function drawSlips(entries, count, seed) {
  const [below, kinds] = [randomBelow(seed), Object.values(SLIPS)];
  const pages = withOwnTitle(entries);
  const drawn = [];
  while (drawn.length < count) {
    const { url, title } = pages[below(pages.length)];
    const query = kinds[drawn.length % kinds.length](title, below(title.length), ALPHABET[below(ALPHABET.length)]);
    if (query && query.toLowerCase() !== title.toLowerCase()) drawn.push({ url, query });
  }
  return drawn;
}

/** Headings below the title, each text once. */
export function drawHeadings(entries, count, seed) {
  const texts = entries.flatMap(({ headings }) =>
    headings.flatMap(({ level, title }) => (level === 'h1' ? [] : title)),
  );
  const [below, left] = [randomBelow(seed), [...new Set(texts)]];
  return Array.from({ length: Math.min(count, left.length) }, () => ({ query: left.splice(below(left.length), 1)[0] }));
}

/** One to five words in a row, as many of each length, from anywhere in a page. So common words are as common here. */
export function drawQueries(entries, count, seed) {
  return draw(entries, count, seed, ({ content }, below, drawn) => {
    const words = content.match(/\p{L}{2,}/gu) ?? [];
    const length = (drawn % 5) + 1;
    const start = below(words.length - length);
    return words.length > length && words.slice(start, start + length).join(' ');
  });
}

/** Twenty words of the site, each from a place of its own. */
export function drawSentence(entries, seed) {
  const words = draw(entries, 20, seed, ({ content }, below) => {
    const all = content.match(/\p{L}+/gu) ?? [];
    return all[below(all.length)];
  });
  return `${words.map(({ query }) => query).join(' ')}.`;
}
