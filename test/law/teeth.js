// npm run teeth: shows that the law's test can fail. It breaks a copy of the engine's source in one way at a time, and
// expects the test to notice each. Words after `--` choose the faults that have them in their names.
import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fs from 'fs-extra';
import { ROOT } from '../support/project.js';

const ONE_WORKER = { BROCSMITH_TEST_THREADS: 'yes', BROCSMITH_WORKERS: '1' };

/** For each fault: the file in lib/, a text in it, and what takes its place; then the scenario and the variables that it takes to notice. */
const BREAKS = {
  'a file that was looked for and not found is no dependency': [
    'run/views/tree-view.ts',
    "scope.fact(this.slot, 'path', String(path))",
    'void scope',
  ],
  'keys of metadata are not recorded': ['run/scope.ts', 'after = after.withKey(key)', 'void key'],
  'reads of data are not recorded': ['run/views/data-place.ts', 'scope.add(child.#shared.read)', 'void scope'],
  'what a node reads before each is no dependency of its files': [
    'run/run.ts',
    'hash(code + this.#readSoFar)',
    'hash(code)',
  ],
  'a memo counts only for the file that made it': [
    'run/scope.ts',
    'this.memos.push(memo);',
    'if (!memo.readers.length) this.memos.push(memo);',
  ],
  'a call is not made again': ['run/calls.ts', 'this.#callAgain(read, world, check)', 'read.value'],
  'a listing does not notice a new file': ['run/read-index.ts', 'paths.some(matcher(JSON.parse(subject)))', 'false'],
  'a file that gets a key is not among those having it': [
    'run/having.ts',
    'entry.meta.has(key) !== isListed(entry.path)',
    '!entry.meta.has(key) && isListed(entry.path)',
  ],
  'a key is not gathered when an item goes': [
    'run/step-update.ts',
    'emitted.delete(JSON.stringify(name) + key);\n      this.#changedKeys.add(name);',
    'emitted.delete(JSON.stringify(name) + key);',
  ],
  'a change does not reach the copies of a file': ['tree/patch-update.ts', 'else delta.ids.add(copy);', ''],
  'a merge overlooks the file that another hid': ['tree/merge.ts', 'note(id, [path], moved.has(path))', 'void moved'],
  'pages inside the fields of a link are not followed': ['tree/value.ts', 'everyLeaf(value.fields, test)', 'true'],
  'lazy: the delta leaves out what has to be redone': [
    'engine/lazy-state.ts',
    'changed?.ids.add(id);',
    'void id;',
    'lazy',
  ],
  'lazy: what is read before each counts for no file': ['run/mapper.ts', 'host.use(prelude, scope);', '', 'lazy'],
  'lazy: a pending file is forgotten by the next build': [
    'run/step-update.ts',
    'this.step.pending.add(key, cause);',
    'void cause;',
    'lazy',
  ],
  'lazy: a text that is wrapped is not the body': [
    'run/lazy-step.ts',
    'this.edit.wraps ? this.input.content : undefined',
    'undefined',
    'lazy',
  ],
  'lazy: a preview has no gap for a file that may change': [
    'engine/preview.ts',
    'entry && mayChange(entry.path)',
    "entry && mayChange('')",
    'lazy',
  ],
  'lazy: a preview has no gap for a file that may come': [
    'engine/preview.ts',
    'mayAdd(path) ?',
    "mayAdd('') ?",
    'lazy',
  ],
  'threads: the reads of a worker are lost': [
    'run/recorder.ts',
    'recorder?.addRead(read, true);',
    '',
    'lazy',
    ONE_WORKER,
  ],
};

const chosen = Object.entries(BREAKS).filter(([name]) => name.includes(process.argv.slice(2).join(' ')));
if (chosen.length === 0) throw new Error(`No fault has such a name:\n${Object.keys(BREAKS).join('\n')}`);

let missed = 0;
for (const [name, [path, text, replacement, scenario = 'callbacks', variables]] of chosen) {
  const copy = fs.mkdtempSync(join(tmpdir(), 'brocsmith-teeth-'));
  for (const part of [
    '.mocharc.cjs',
    'package.json',
    'tsconfig.json',
    'lib',
    'nodes',
    'themes',
    'scripts',
    'components',
    'test',
  ])
    fs.copySync(join(ROOT, part), join(copy, part));
  fs.symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  const source = fs.readFileSync(join(copy, 'lib', path), 'utf8');
  if (!source.includes(text)) throw new Error(`lib/${path} no longer has the code to break: ${text}`);
  fs.writeFileSync(join(copy, 'lib', path), source.replace(text, replacement));
  const run = (args, env) =>
    spawnSync(process.execPath, args, { cwd: copy, encoding: 'utf8', env: { ...env, ...process.env } });
  const compiled = run(['scripts/compile.js']);
  if (compiled.status !== 0) throw new Error(`The broken copy does not compile:\n${compiled.stdout}`);
  const mocha = join(ROOT, 'node_modules', 'mocha', 'bin', 'mocha.js');
  const { stdout } = run([mocha, 'test/law/law-*', '--grep', `law: ${scenario}`], {
    ...variables,
    LAW_STEPS: '8000',
    LAW_SHRINK: 'no',
  });
  const caught = /Property failed.*strictly deep-equal/s.test(stdout);
  if (!caught) missed++;
  console.log(`${caught ? 'caught' : 'MISSED'}  ${name}`);
  fs.removeSync(copy);
}
process.exitCode = missed === 0 ? 0 : 1;
