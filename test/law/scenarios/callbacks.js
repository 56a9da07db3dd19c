/** Random graphs of the callbacks that users write, using every way there is to read and to write. */
import { branch, merge, metal, source } from 'brocsmith';
import fc from 'fast-check';

const pick = fc.constantFrom;
const NAMES = ['a.txt', 'b.txt', 'c.md', 'in/d.txt', 'in/e.md'];
const digest = (value) =>
  [...(JSON.stringify(value) ?? '')].reduce((sum, char) => (sum * 31 + char.charCodeAt(0)) % 9973, 7);

const READS = {
  text: (tree, name) => (name in tree.files && tree.isText(name) ? tree.files[name] : null),
  bytes: (tree, name) => Object.hasOwn(tree.files, name) && [...tree.bytes(name)],
  has: (tree, name) => name in tree.files,
  paths: (tree) => Object.keys(tree.files),
  list: (tree) => tree.list('**/*.md'),
  key: (tree, name) => tree.meta[name]?.n,
  keys: (tree, name) => Object.keys(tree.meta[name] ?? {}),
  friend: (tree, name) => [tree.meta[name]?.friend?.url, tree.page(name)?.friend?.n],
  page: (tree, name) => [tree.page(name)?.file, tree.page(name)?.contents],
  value: (tree, name) => tree.data.byName?.[name],
  object: (tree) => tree.data.byName,
  pages: (tree) => tree.data.pages?.map(({ url, n }) => [url, n]),
  count: (tree) => tree.data.pages?.length,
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
  warn: (ctx, name, n) => n % 2 && ctx.warn(`${n}`, { path: name }),
  fail(_ctx, _name, n) {
    if (n % 7 === 0) throw new Error(`${n}`);
  },
};

const RESULTS = {
  text: (file, n) => file.isText && { text: `${file.text}${n}` },
  wrap: (_file, n) => ({ text: `<${n}>`, wraps: true }),
  meta: (file, n) => ({ meta: { n: digest([n, file.size]) % 3, list: [n] } }),
  drop: (_file, n) => (n % 3 === 0 ? null : undefined),
  move: (file, n, id) => n % 2 && { path: `${id}/${file.path}` },
  twins: (file, n, id) => [{ path: `${id}-${file.path}`, meta: { n } }, ...(n % 2 ? [{}] : [])],
};

const name = pick(...NAMES);
const reads = fc.array(fc.tuple(pick('main', 'main', 'other', 'own'), pick(...Object.keys(READS), 'disk'), name), {
  maxLength: 2,
});
const action = fc.oneof(
  fc.record({ reads, write: pick(...Object.keys(WRITES)), name }),
  fc.record({
    reads,
    each: pick('**', '**/*.txt', 'in/**'),
    result: pick(...Object.keys(RESULTS)),
    waits: fc.boolean(),
  }),
);
const earlier = pick(0, 0, 0, 1, 2, 3);
const node = fc.record({
  actions: fc.array(action, { minLength: 1, maxLength: 3 }),
  input: earlier,
  other: earlier,
  shape: pick('plain', 'plain', 'plain', 'merged', 'branched'),
  lasts: pick(true, true, true, false),
});

function observe(ctx, wanted, file) {
  return digest(
    wanted.map(([where, kind, path]) => {
      if (kind === 'disk') return ctx.readFile('outside.txt');
      return READS[kind](where === 'other' ? ctx.inputs.other : ctx, (where === 'own' && file?.path) || path);
    }),
  );
}

async function perform(ctx, actions, id) {
  let carried = 0;
  for (const [index, { reads, write, name, each, result, waits }] of actions.entries()) {
    const map = (file) => {
      const made = RESULTS[result](file, carried + observe(ctx, reads, file), `${id}.${index}`);
      return made === null ? null : made || undefined;
    };
    if (each) await ctx.each(each, waits ? (file) => Promise.resolve(file).then(map) : map);
    else {
      carried += observe(ctx, reads);
      WRITES[write](ctx, name, carried);
    }
  }
}

/** Writes out all that a tree holds, so that stale metadata or data shows in the files. */
function reveal(_files, ctx) {
  const plain = (_key, value) => (value?.urlPath ? value.url : value);
  ctx.write('all.json', JSON.stringify([ctx.meta, ctx.data], plain));
}

export default {
  variants: fc.array(node, { minLength: 2, maxLength: 6 }),
  graph(_project, plans) {
    const nodes = [source('src'), source('more')];
    for (const [id, { actions, input, other, shape, lasts }] of plans.entries()) {
      const back = (steps) => nodes[Math.min(steps, nodes.length - 1)];
      const options = { name: `node${id}`, uses: { other: back(other) }, cacheKey: lasts ? actions : undefined };
      const make = (from) => metal(from, (_files, ctx) => perform(ctx, actions, id), options);
      if (shape === 'branched') nodes.unshift(branch(back(input), '**/*.txt', make));
      else
        nodes.unshift(make(shape === 'merged' ? merge([back(other), back(input)], { overwrite: true }) : back(input)));
    }
    return metal(nodes[0], reveal, { name: 'reveal', cacheKey: {} });
  },
  groups: [
    {
      paths: [...NAMES.map((path) => `src/${path}`), 'more/a.txt', 'more/c.md'],
      contents: pick('x', 'y', 'longer', '\ufeffx', Buffer.from([0, 1]), Buffer.from([0xe9])),
    },
    { paths: ['outside.txt'], contents: pick('1', '2') },
  ],
};
