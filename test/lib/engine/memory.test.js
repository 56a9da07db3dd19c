import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { Project, ROOT } from '../../support/project.js';

describe('a builder', () => {
  it('lets go of the results of earlier builds', async () => {
    // A function in metadata is kept as it is, so it tells whether the result that holds it still lives.
    const program = `
      import { writeFileSync } from 'node:fs';
      import { setTimeout as sleep } from 'node:timers/promises';
      import { createBuilder, merge, metal } from '${pathToFileURL(ROOT)}/build/lib/index.js';
      const marks = [];
      const mark = () => {
        const fn = () => {};
        marks.push(new WeakRef(fn));
        return { meta: { fn } };
      };
      const marked = metal('src', (_files, ctx) => ctx.each('**', (file) => file.text && mark()));
      const later = metal(merge([marked, []]), (_files, ctx) => ctx.each('**', ({ text }) => ({ text: text + text })));
      const builder = createBuilder(later, { cacheDir: 'cache' });
      for (let build = 0; build < 30; build++) {
        writeFileSync('src/a.txt', 'x'.repeat(build + 1));
        await builder.build();
      }
      await sleep(0);
      gc();
      console.log(marks.length, marks.filter((ref) => ref.deref()).length);
      await builder.close();`;
    const { stdout } = await new Project({ 'src/a.txt': '', 'run.mjs': program }).node(['--expose-gc', 'run.mjs']);
    const [made, alive] = stdout.split(' ').map(Number);
    assert.ok(made === 30 && alive <= 3, stdout);
  });
});

describe('a server', () => {
  it('lets go of earlier trees, although each edit is to another file', async () => {
    // The ctx of a callback leads to the trees that it read.
    const program = `
      import { writeFileSync } from 'node:fs';
      import { setTimeout as sleep } from 'node:timers/promises';
      import { metal, rewrite, serve } from '${pathToFileURL(ROOT)}/build/lib/index.js';
      const marks = [];
      const mark = ((ctx) => void marks.push(new WeakRef(ctx))).bind();
      const first = rewrite('src', (text, _file, ctx) => mark(ctx) ?? text.slice(0, 3));
      const lazy = { pattern: '**', meta: ['n'] };
      const sized = metal(first, (_, ctx) => ctx.each('**', ({ size }) => mark(ctx) ?? { meta: { n: size } }), { lazy });
      const eager = metal(sized, (_, ctx) =>
        ctx.each('**', ({ path, meta, text }) => [{ path: 'in/' + path, meta: { m: meta.n } }, { text }]));
      const before = (path) => path.replace(/\\d+/, (number) => number - 1);
      const second = rewrite(eager, (text, { path }, ctx) => mark(ctx) ?? text + ctx.files[before(path)], { store: false });
      const last = rewrite(second, (text, _file, ctx) => mark(ctx) ?? text + '!');
      const server = await serve(last, { cacheDir: 'cache', port: 0, watch: false });
      for (let build = 0; build < 40; build++) {
        writeFileSync('src/' + (build % 30) + '.txt', 'text' + build);
        await server.rebuild();
        await (await fetch(server.url + '0.txt')).text();
      }
      await sleep(0);
      gc();
      console.log(marks.length, new Set(marks.flatMap((ref) => ref.deref() ?? [])).size);
      await server.close();`;
    const { stdout, stderr } = await new Project({ 'src/a.txt': '', 'run.mjs': program }).node([
      '--expose-gc',
      'run.mjs',
    ]);
    const [made, alive] = stdout.split(' ').map(Number);
    assert.ok(made > 120 && alive <= 8, stdout + stderr);
  });
});
