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
