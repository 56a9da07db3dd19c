/** Queries drawn from the entries of an index. The same entries and seed give the same ones. */

const PHRASE_WORDS = 4;

function randomBelow(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

/** Draws pages until `count` of them have given a query. */
function draw(entries, count, seed, queryOf) {
  const below = randomBelow(seed);
  const drawn = new Map();
  for (let tries = 0; drawn.size < count; tries++) {
    if (tries > 10_000) throw new Error(`The site has no ${count} pages with a query of their own.`);
    const entry = entries[below(entries.length)];
    const query = queryOf(entry, below, drawn.size);
    if (query && !drawn.has(entry.url)) drawn.set(entry.url, query);
  }
  return [...drawn].map(([url, query]) => ({ url, query }));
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

/** Titles that only one page has. */
export function drawTitles(entries, count, seed) {
  return draw(
    entries,
    count,
    seed,
    ({ title }) => entries.filter((each) => each.title === title).length === 1 && title,
  );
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
