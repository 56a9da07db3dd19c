import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import fc from 'fast-check';
import fs from 'fs-extra';
import { BIN, Project, ROOT } from '../support/project.js';
import { eventually, started } from '../support/server.js';
import { COPIES, siteWith, TASKS, WAYS } from './code-edits.js';

const NAMES = Object.keys(WAYS);
const TASK_NAMES = ['task', 'taskShadow', 'taskRead'];
/** One computed import makes every loaded module count, which would hide a failure to follow the others. */
const COMPUTED = ['computed', 'required'];
const RUNS = [
  ['command', 'command', NAMES],
  ['watch', 'watch', NAMES.filter((name) => name !== 'variable')],
  ['program', 'program', NAMES.filter((name) => WAYS[name].node && !COMPUTED.includes(name))],
  ['program with computed imports', 'program', COMPUTED],
];

/** Each of LAW_STEPS steps makes one edit. They come in rounds that hold every way once, in an order made from LAW_SEED. */
const steps = Number(process.env.LAW_STEPS ?? NAMES.length);
const seed = Number(process.env.LAW_SEED ?? 1);
/** Every step is compared with the values that were written. A clean build costs a process, so short runs make few. */
const CLEAN_EVERY = process.env.LAW_STEPS ? 1 : 10;

class Site extends Project {
  #edits = {};
  #state = {};
  values = {};

  constructor(names) {
    super({
      ...TASKS,
      'Brocfile.ts': siteWith(names),
      'site.mjs': siteWith(names),
      'program.mjs': `import { buildTree } from 'brocsmith';
        import site from './site.mjs';
        await buildTree(site, { outputPath: 'dist', cacheDir: '.brocsmith/cache' });`,
    });
    fs.symlinkSync(ROOT, this.path('node_modules/brocsmith'), 'junction');
    for (const name of NAMES) this.edit(name);
  }

  /** Touches only the files that differ. Values come round again, so that edits are undone too. */
  edit(name) {
    this.#edits[name] = (this.#edits[name] ?? -1) + 1;
    const state = [`${name} ${this.#edits[name] % 3}`, this.#edits[name] % 2 === 1];
    this.values[name] = WAYS[name].gives?.(...state) ?? state[0];
    for (const [path, contents] of Object.entries(WAYS[name].files(...state))) {
      if (JSON.stringify(contents) === this.#state[path]) continue;
      this.#state[path] = JSON.stringify(contents);
      if (typeof contents?.link === 'string') {
        fs.ensureDirSync(dirname(this.path(path)));
        fs.symlinkSync(contents.link, this.path('new-link'));
        fs.renameSync(this.path('new-link'), this.path(path));
      } else this.write({ [path]: contents });
    }
  }
}

/** Resolves to whether the node ran. */
async function run(project, way) {
  const env = { LAW_VALUE: project.values.variable };
  const { code, stdout, stderr } = await project.node(way === 'program' ? ['program.mjs'] : [BIN, 'build'], env);
  assert.equal(code, 0, stderr);
  return stdout.includes('ran\n');
}

function copyOf(site, ...without) {
  const copy = Object.assign(new Project(), { values: site.values });
  const filter = (path) => !without.some((name) => path === site.path(name));
  fs.cpSync(site.cwd, copy.cwd, { recursive: true, verbatimSymlinks: true, filter });
  return copy;
}

describe('an incremental build equals a clean build when code is edited', () => {
  for (const [title, way, names] of RUNS) {
    it(`law: code, by ${title}`, async () => {
      const round = fc.shuffledSubarray(names, { minLength: names.length });
      const count = process.env.LAW_STEPS ? steps : names.length;
      const edits = fc.sample(round, { seed, numRuns: Math.ceil(count / names.length) }).flat();
      const site = new Site(names);
      const watcher = way === 'watch' ? started(site, ['build', '--watch']) : undefined;
      await (watcher ? watcher.prints(/watching/) : run(site, way));
      for (const [step, name] of edits.slice(0, count).entries()) {
        site.edit(name);
        const where = `step ${step} of seed ${seed} edits "${name}"\n${watcher?.printed.slice(-300) ?? ''}`;
        const expected = Object.fromEntries([...names, ...TASK_NAMES].map((each) => [each, site.values[each]]));
        for (const each of names.filter((other) => WAYS[other].use))
          for (const folder of COPIES) expected[`${folder}/${each}`] = site.values[each];
        const check = () => assert.deepEqual(site.contents(), expected, where);
        if (watcher) await eventually(check);
        else await run(site, way).then(check);
        if ((count - 1 - step) % CLEAN_EVERY !== 0) continue;
        const clean = copyOf(site, '.brocsmith', 'dist');
        await run(clean, way);
        assert.deepEqual(site.contents(), clean.contents(), where);
        fs.emptyDirSync(clean.cwd);
      }
      if (watcher) return;
      // To run everything every time would pass all of the above.
      assert.equal(await run(site, way), false);
      assert.equal(await run(copyOf(site), way), false, 'in another place');
    }).timeout(0);
  }
});
