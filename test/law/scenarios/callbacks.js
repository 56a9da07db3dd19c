/** Random graphs of the callbacks that users write, using every way there is to read and to write. */
import { branch, linkTo, merge, metal, source } from 'brocsmith';
import fc from 'fast-check';

const pick = fc.constantFrom;
export const NAMES = ['a.txt', 'b.txt', 'c.md', 'in/d.txt', 'in/e.md'];
export const digest = (value) =>
  [...(JSON.stringify(value) ?? '')].reduce((sum, char) => (sum * 31 + char.charCodeAt(0)) % 9973, 7);

/** The engine cannot look into a bound function. Following all these tables in every build would take most of the test's time. */
export const hidden = (callback) => callback.bind();

const READS = {
  text: (tree, name) => (name in tree.files && tree.isText(name) ? tree.files[name] : null),
  bytes: (tree, name) => Object.hasOwn(tree.files, name) && [...tree.bytes(name)],
  has: (tree, name) => name in tree.files,
  paths: (tree) => Object.keys(tree.files),
  list: (tree) => tree.list('**/*.md'),
  having: (tree) => tree.having('n'),
  started: (tree, name) => tree.startedAs(name),
  key: (tree, name) => tree.meta[name]?.n,
  keys: (tree, name) => Object.keys(tree.meta[name] ?? {}),
  friend: (tree, name) => [tree.meta[name]?.friend?.url, tree.page(name)?.friend?.n],
  page: (tree, name) => [tree.page(name)?.file, tree.page(name)?.contents],
  value: (tree, name) => tree.data.byName?.[name],
  object: (tree) => tree.data.byName,
  pages: (tree) => tree.data.pages?.map(({ url, n }) => [url, n]),
  count: (tree) => tree.data.pages?.length,
  menu: (tree) => tree.data.menu?.map(({ url, children }) => [url, children.map((child) => child.url)]),
};

/** What a callback does with the number that it has made of its reads. */
const WRITES = {
  file: (ctx, name, n) => ctx.write(name, `${n}`),
  remove: (ctx, name, n) => n % 2 && delete ctx.files[name],
  copy: (ctx, name) => name in ctx.files && ctx.write(`copy-${name}`, ctx.files[name]),
  move: (ctx, name, n) => name in ctx.files && !(NAMES[n % 5] in ctx.files) && ctx.move(name, NAMES[n % 5]),
  meta: (ctx, name, n) =>
    Object.assign(ctx.meta[name] ?? {}, { n: n % 3 || undefined, friend: ctx.page(NAMES[n % 5]) }),
  push: (ctx, name, n) => ctx.meta[name]?.list?.push(n),
  data(ctx, name, n) {
    ctx.data.byName ??= {};
    ctx.data.byName[name] = n % 4 || undefined;
  },
  pages: (ctx) => Object.assign(ctx.data, { pages: ctx.list('**/*.txt').map((path) => ctx.page(path)) }),
  menu(ctx, name) {
    const children = ctx.list('in/**').map((path) => linkTo(ctx.page(path), { path }));
    ctx.data.menu = name in ctx.files ? [linkTo(ctx.page(name), { children })] : [];
  },
  warn: (ctx, name, n) => n % 2 && ctx.warn(`${n}`, { path: name }),
  fail(_ctx, _name, n) {
    if (n % 7 === 0) throw new Error(`${n}`);
  },
};

const RESULTS = {
  text: (file, n) => file.isText && { text: `${file.text}${n}` },
  around: (file, n) => file.isText && { text: `<${n}>${file.text}</>`, wraps: n % 2 === 0 },
  inside: (file, n) => file.isText && { text: file.text.replace('middle', `middle ${n}`) },
  tail: (file, n) => file.isText && { text: file.text.slice(n % 4) },
  emit: (file, n) => ({ emit: { [n % 3]: file.isText && n % 2 ? file.text : n, all: n % 5 || undefined } }),
  wrap: (_file, n) => ({ text: `<${n}>`, wraps: true }),
  meta: (file, n) => ({ meta: { n: digest([n, file.size]) % 3, list: [n] } }),
  drop: (_file, n) => (n % 3 === 0 ? null : undefined),
  move: (file, n, id) => n % 2 && { path: `${id}/${file.path}` },
  twins: (file, n, id) => [{ path: `${id}-${file.path}`, meta: { n } }, ...(n % 2 ? [{}] : [])],
};

/** What a callback of `gather` makes of a key. */
const GATHERED = {
  file: (key, items, n, id) => ({
    files: [
      {
        path: `${id}/${key}.txt`,
        text: `${n}${items.map(({ from, value }) => [from, digest(value)])}`,
        meta: { n: n % 3 },
      },
    ],
  }),
  parts: (key, items, n, id) => ({
    files: [
      {
        path: `${id}-${key}.md`,
        parts: ['.'.repeat(n % 2 ? 70_000 : 1), ...items.filter(({ size }) => size > 20 && key !== 'passed')],
      },
    ],
  }),
  // Keys vie for one path, which may also be that of a source.
  rival: (key, items, n) => ((n + items.length) % 4 === 0 ? { files: [{ path: 'in/e.md', text: key }] } : undefined),
  emit: (_key, items, n) => ({ emit: { sum: items.length + (n % 2), passed: items.map(({ from }) => from) } }),
};

/** The function in `calls` captures this, which no key holds. It is read anew for each call. */
const captured = (project) => (project.contents('captured')['value.txt'] ?? '').length;

const closed = (page) => page?.n;

export function callsIn(project) {
  const value = hidden(() => captured(project));
  return { open: (path, page, pages) => [(path.length + value()) % 2, page?.n, pages?.[0]?.url], closed };
}

const name = pick(...NAMES);
export const reads = fc.array(
  fc.tuple(
    pick('main', 'main', 'other', 'own'),
    pick(...Object.keys(READS), 'disk', 'memo', 'memo', 'call', 'closed'),
    name,
  ),
  {
    maxLength: 2,
  },
);
export const action = fc.oneof(
  fc.record({ reads, write: pick(...Object.keys(WRITES)), name }),
  fc.record({
    reads,
    each: pick('**', '**/*.txt', 'in/**'),
    result: pick(...Object.keys(RESULTS)),
    waits: fc.boolean(),
  }),
  fc.record({
    reads,
    each: pick('**', '**/*.txt'),
    result: pick('emit'),
    gathers: fc.array(fc.tuple(pick(...Object.keys(GATHERED), 'file'), reads), { minLength: 1, maxLength: 2 }),
  }),
);
const earlier = pick(0, 0, 0, 1, 2, 3);
const node = fc.record({
  actions: fc.array(action, { minLength: 1, maxLength: 3 }),
  input: earlier,
  other: earlier,
  shape: pick('plain', 'plain', 'plain', 'merged', 'branched', 'beside'),
  lasts: pick(true, true, true, false),
});

function observeAll(ctx, wanted, file) {
  return digest(
    wanted.map(([where, kind, path]) => {
      if (kind === 'disk') return ctx.readFile('outside.txt');
      if (kind === 'memo') return ctx.memo(path, () => [READS.text(ctx, path), ctx.memo('', () => READS.pages(ctx))]);
      if (kind === 'call') return ctx.call('open', path, ctx.page(path), ctx.data.pages, 'long'.repeat(200));
      if (kind === 'closed') return ctx.call('closed', ctx.page(path));
      return READS[kind](where === 'other' ? ctx.inputs.other : ctx, (where === 'own' && file?.path) || path);
    }),
  );
}

async function performAll(ctx, actions, id) {
  let carried = 0;
  for (const [index, { reads, write, name, each, result, waits, gathers = [] }] of actions.entries()) {
    const map = (file) => {
      const made = RESULTS[result](file, carried + observe(ctx, reads, file), `${id}.${index}`);
      return made === null ? null : made || undefined;
    };
    if (each) await ctx.each(each, hidden(waits ? (file) => Promise.resolve(file).then(map) : map));
    else {
      carried += observe(ctx, reads);
      WRITES[write](ctx, name, carried);
    }
    for (const [at, [gathered, wanted]] of gathers.entries()) {
      await ctx.gather(
        hidden((key, items) => GATHERED[gathered](key, items, carried + observe(ctx, wanted), `${id}.${index}.${at}`)),
      );
    }
  }
}

export const [observe, perform] = [observeAll, performAll].map(hidden);

/** Writes out all that a tree holds, so that stale metadata or data shows in the files. */
function reveal(_files, ctx) {
  const plain = (_key, value) => (value?.urlPath ? value.url : value);
  ctx.write('all.json', JSON.stringify([ctx.meta, ctx.data], plain));
}

/** With `thinOut` after it, a page inside a list comes and goes while the list stays the same. */
function nest(_files, ctx) {
  const [first, ...others] = ctx.list('**').map((path) => ctx.page(path));
  ctx.data.nested = first ? [linkTo(first, { children: others })] : [];
}

function thinOut(files, ctx) {
  if (ctx.readFile('outside.txt') === '2') delete files[ctx.list('**/*.{md,txt}').at(-1)];
}

/** Reads no page, so only the read of the list can tell that one inside it has gone or come back. */
function countChildren(_files, ctx) {
  ctx.write(
    'children.txt',
    String([...(ctx.data.menu ?? []), ...ctx.data.nested].map(({ children }) => children.length)),
  );
}

export default {
  variants: fc.array(node, { minLength: 2, maxLength: 6 }),
  graph(project, plans) {
    const calls = callsIn(project);
    const nodes = [source('src'), source('more')];
    for (const [id, { actions, input, other, shape, lasts }] of plans.entries()) {
      const back = (steps) => nodes[Math.min(steps, nodes.length - 1)];
      const options = { name: `node${id}`, uses: { other: back(other) }, cacheKey: lasts ? actions : undefined, calls };
      const make = (from) =>
        metal(
          from,
          hidden((_files, ctx) => perform(ctx, actions, id)),
          options,
        );
      if (shape === 'branched') nodes.unshift(branch(back(input), '**/*.txt', make));
      // The same files by two routes, so that identities are contested.
      else if (shape === 'beside') nodes.unshift(merge([make(back(input)), back(other)], { overwrite: true }));
      else
        nodes.unshift(make(shape === 'merged' ? merge([back(other), back(input)], { overwrite: true }) : back(input)));
    }
    const last = (input, callback) => metal(input, callback, { name: callback.name, cacheKey: {} });
    return [nest, thinOut, countChildren, reveal].reduce(last, nodes[0]);
  },
  groups: [
    {
      paths: [...NAMES.map((path) => `src/${path}`), 'more/a.txt', 'more/c.md'],
      contents: pick(
        'x',
        'y',
        'longer',
        `${'é'.repeat(300)} middle ${'z'.repeat(200)}`,
        `${'w'.repeat(450)} middle`,
        '\ufeffx',
        Buffer.from([0, 1]),
        Buffer.from([0xe9]),
      ),
    },
    { paths: ['outside.txt'], contents: pick('1', '2') },
    { paths: ['captured/value.txt'], contents: pick('1', '22') },
  ],
};
