/** Random chains of lazy nodes, eager ones and those that promise what they write, as users would write them. */
import { branch, merge, metal, rewrite, source } from 'brocsmith';
import { frontMatter, gzip } from 'brocsmith/nodes';
import fc from 'fast-check';
import callbacks, { action, callsIn, digest, hidden, observe, perform, reads } from './callbacks.js';

const pick = fc.constantFrom;

/** What a lazy callback makes of a text, and of the number that it has made of its reads. */
const TEXTS = {
  append: (text, n) => `${text}${n}`,
  sometimes: (text, n) => (digest([text, n]) % 2 ? `${n}${text}` : undefined),
  // Many edits come out the same.
  coarse: (text, n) => `${(text.length + n) % 2}`,
  mark: (text) => `\ufeff${text.slice(1)}`,
  warn: (text, n, ctx) => void ((n + text.length) % 2 && ctx.warn(`${n}`)),
  fail(text, n) {
    if (digest([text, n]) % 23 === 0) throw new Error(`${n}`);
  },
};

const textOf = hidden((kind, ...rest) => TEXTS[kind](...rest));
const later = (waits, make) => (waits ? Promise.resolve().then(make) : make());

const KINDS = {
  rewrite: (input, { pattern, store, reads, text, waits }, options) =>
    rewrite(input, (old, file, ctx) => later(waits, () => textOf(text, old, observe(ctx, reads, file), ctx)), {
      ...options,
      pattern,
      store,
    }),
  // As a layout does. What it reads before `each` counts for every file.
  wrap: (input, { pattern, store, reads, before }, options) =>
    metal(
      input,
      (_files, ctx) => {
        const first = observe(ctx, before);
        return ctx.each(pattern, (file) => {
          const n = first + observe(ctx, reads, file);
          return file.isText && n % 5 ? { text: `<${n}>${file.text}</>`, wraps: n % 3 > 0 } : undefined;
        });
      },
      { ...options, lazy: { pattern, store, text: true } },
    ),
  keys: (input, { pattern, store, reads, waits }, options) =>
    metal(
      input,
      (_files, ctx) =>
        ctx.each(pattern, (file) => {
          const n = observe(ctx, reads, file) + file.size;
          const text = waits && file.isText && n % 2 ? { text: `${n}` } : {};
          return n % 4 ? { meta: { n: n % 3 || undefined, list: [n % 2] }, ...text } : undefined;
        }),
      { ...options, lazy: { pattern, store, meta: ['n', 'list'], text: waits } },
    ),
  adds: (input, { reads, name }, options) =>
    metal(
      input,
      (files, ctx) => {
        const n = observe(ctx, reads);
        if (n % 3 && !(name in files)) files[name] = `${n}`;
      },
      { ...options, writes: { adds: name } },
    ),
  changes: (input, { reads, name }, options) =>
    metal(
      input,
      (_files, ctx) =>
        ctx.each(name, (file) => {
          const n = observe(ctx, reads, file) + file.size;
          return n % 3 ? { text: `${n}` } : null;
        }),
      { ...options, writes: (data) => (data.pages ? undefined : { changes: name }) },
    ),
  eager: (input, { actions }, options) => metal(input, (_files, ctx) => perform(ctx, actions, options.name), options),
  // Text is left out of the cache only where no eager node of a user follows.
  frontMatter: (input) => frontMatter(input, { pattern: '**/*.md' }),
  gzip: (input) => gzip(input, { pattern: '**/*.txt' }),
};

const earlier = pick(0, 0, 0, 0, 1, 2);
const node = fc.record({
  kind: pick(...Object.keys(KINDS), 'rewrite', 'rewrite', 'rewrite', 'rewrite', 'wrap', 'keys', 'eager'),
  pattern: pick('**', '**', '**/*.txt', 'in/**'),
  store: fc.boolean(),
  waits: fc.boolean(),
  text: pick(...Object.keys(TEXTS), 'append', 'append'),
  name: pick('a.txt', 'in/e.md'),
  reads,
  before: reads,
  actions: fc.array(action, { minLength: 1, maxLength: 2 }),
  other: pick(0, 1, 2, 3, 9),
  input: earlier,
  shape: pick('plain', 'plain', 'plain', 'plain', 'plain', 'plain', 'merged', 'branched', 'beside'),
  lasts: pick(true, true, true, true, false),
});

/** Writes into each page what else the tree holds of it, so that stale metadata or a stale body shows. */
const reveal = (text, { path, meta }, ctx) => `${text}${JSON.stringify([meta.n, meta.list, ctx.page(path).contents])}`;

export default {
  variants: fc.record({
    plans: fc.array(node, { minLength: 2, maxLength: 7 }),
    end: pick('stored', 'transient', 'none'),
  }),
  graph(project, { plans, end }) {
    const nodes = [source('src'), source('more')];
    for (const [id, plan] of plans.entries()) {
      const { kind, input, other, shape, lasts } = plan;
      const back = (steps) => nodes[Math.min(steps, nodes.length - 1)];
      const cacheKey = lasts ? JSON.stringify(plan) : undefined;
      const options = { name: `node${id}`, uses: { other: back(other) }, cacheKey, calls: callsIn(project) };
      const make = (from) => KINDS[kind](from, plan, options);
      if (shape === 'branched') nodes.unshift(branch(back(input), '**/*.txt', make));
      else if (shape === 'beside') nodes.unshift(merge([back(other), make(back(input))], { overwrite: true }));
      else
        nodes.unshift(make(shape === 'merged' ? merge([back(other), back(input)], { overwrite: true }) : back(input)));
    }
    return end === 'none' ? nodes[0] : rewrite(nodes[0], reveal, { name: 'reveal', store: end === 'stored' });
  },
  groups: callbacks.groups,
};
