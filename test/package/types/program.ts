// Never run, only type-checked. A line that is marked as an error fails the check if it has none.
import { createServer } from 'node:http';
import {
  buildTree,
  type Callback,
  type Context,
  createBuilder,
  type Data,
  type File,
  feature,
  type Input,
  metal,
  middleware,
  type Node,
  type OptionsOf,
  option,
  rewrite,
  source,
  watch,
} from 'brocsmith';
import { frontMatter, layouts, markdown, validate } from 'brocsmith/nodes';
import * as v from 'valibot';
import type { Connect } from 'vite';
import { z } from 'zod';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `is<T>()(value)` holds only if the value has exactly that type, so `any` does not pass. */
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...wrong: Same<Actual, Expected> extends true ? [] : [never]
) => void;

// Nothing is checked by default.
const loose = metal('src', (files, ctx) => {
  is<string | undefined>()(files['a.md']);
  is<Data | undefined>()(ctx.meta['a.md']);
  is<Data>()(ctx.data);
  ctx.inputs.any?.list('**');
  ctx.call('any', 1).thing;
  return ctx.each('**', ({ meta }) => ({ meta: { other: meta.any.thing } }));
});
is<Data | undefined>()((await buildTree(loose.pipe(markdown))).meta['a.html']);
is<Data>()((await buildTree({ 'a.md': '' })).data);

// Objects are inputs.
layouts(markdown({ 'a.md': '# Hi', 'b.png': new Uint8Array(1) }), { directory: { 'page.hbs': '' } });
// @ts-expect-error
markdown({ 'a.md': 1 });

// Bytes can be stored.
metal('src', (files, ctx) => {
  files['a.png'] = new Uint8Array(1);
  for (const path of ctx.list('**')) files[`${path}.gz`] = Buffer.from(path);
  // @ts-expect-error
  files['a.md'] = 1;
  return { ...files, b: new Uint8Array(1) };
});

// A schema's type reaches later nodes and the result, also past nodes that name no type.
const schema = z.object({ title: z.string(), date: z.coerce.date(), tags: z.array(z.string()).default([]) });
type Post = z.infer<typeof schema>;
const posts = source('src').pipe(frontMatter).pipe(validate, { schema }).pipe(markdown, { gfm: true });
is<Post | undefined>()((await buildTree(posts)).meta['a.html']);
is<Post | undefined>()((await createBuilder(validate('src', { schema })).build()).meta['a.md']);
is<number | undefined>()((await buildTree(posts.pipe(validate, { schema: v.object({ n: v.number() }) }))).meta.a?.n);
await watch(posts, { onBuild: ({ result }) => is<Post | undefined>()(result?.meta['a.html']) });
const counted = metal(posts, (_files, ctx) =>
  ctx.each('**', ({ meta }) => {
    is<Date>()(meta.date);
    // @ts-expect-error
    meta.titel;
    return { meta: { words: 1, title: undefined } };
  }),
);
is<Post | undefined>()((await buildTree(counted)).meta['a.html']);
// @ts-expect-error
metal(posts, (_files, ctx) => ctx.each('**', () => ({ meta: { title: 1 } })));
// @ts-expect-error
metal(posts, (_files, ctx) => ctx.write('a.md', '', { tags: 'one' }));
rewrite(posts, (_text, { meta }) => is<string[]>()(meta.tags));
posts.pipe(metal, (_files, ctx) => is<Post | undefined>()(ctx.meta['a.md']));
posts.pipe(rewrite, (_text, { meta }) => is<string>()(meta.title));
posts.pipe((input) => metal(input, (_files, ctx) => is<Post | undefined>()(ctx.meta['a.md'])));

// A node can name the types, widen them or give them up.
interface Site {
  site: { title: string };
}
const named = metal<Post, Site>('src', (_files, ctx) => {
  // @ts-expect-error
  ctx.data.site.title = 1;
});
is<Site>()((await buildTree(named.pipe(markdown).pipe(validate, { schema }))).data);
metal<Post & { words?: number }>(posts, (_files, ctx) => is<number | undefined>()(ctx.meta.a?.words));
metal<Data>(named, (_files, ctx) => ctx.meta.a?.anything);
declare function byAuthor(input: Input<{ author: string }>): Node;
loose.pipe(byAuthor);
// @ts-expect-error
posts.pipe(byAuthor);

// Code that names no type takes typed values.
declare const callback: Callback;
declare function look(ctx: Context, file: File): void;
export const nodes: Node[] = [posts, metal(posts, callback, { uses: { a: 'a' } })];

// The names in `uses` and `calls` are checked.
metal(
  posts,
  (_files, ctx) => {
    ctx.inputs.layouts.list('**');
    // @ts-expect-error
    ctx.inputs.layuots;
    is<number>()(ctx.call('count', 'text'));
    // @ts-expect-error
    ctx.call('cuont', 'text');
    // @ts-expect-error
    ctx.call('count', 1);
    ctx.call(() => 1);
    return ctx.each('**', (file) => look(ctx, file));
  },
  { uses: { layouts: 'layouts' }, calls: { count: (text: string) => text.length } },
);
// @ts-expect-error
rewrite('src', (_text, _file, ctx) => ctx.inputs.tow?.files.a, { uses: { two: 'b' } });
metal('src', (_files, ctx) => ctx.call('untyped', 1), { calls: { untyped: (value) => value } });
posts.pipe(metal, (_files, ctx) => void ctx.inputs.two?.list('**'), { uses: { two: 'b' } });

// The handler fits other servers.
createServer(middleware(posts));
export const handler: Connect.NextHandleFunction = middleware(posts);

// A table of options gives their types.
const TABLE = {
  to: 'string',
  mode: ['boolean', { oneOf: ['quick'] }],
  rename: option<(path: string) => string>('function'),
} as const;
const lenient = feature('lenient', TABLE, (input, { mode, rename }) => {
  is<boolean | 'quick' | undefined>()(mode);
  is<((path: string) => string) | undefined>()(rename);
  return metal(input, () => {});
});
source('src').pipe(lenient);
// @ts-expect-error
source('src').pipe(lenient, { mode: 'slow' });
const strict = feature('strict', TABLE, (input, { to }: OptionsOf<typeof TABLE, 'to'>) => metal([input, to], () => {}));
// @ts-expect-error
strict('src');
