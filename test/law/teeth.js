// npm run teeth: shows that the law's test can fail. It breaks a copy of the compiled engine in one way at a time,
// and expects the test to notice each.
import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fs from 'fs-extra';
import { ROOT } from '../support/project.js';

const BREAKS = {
  'a file that was looked for and not found is no dependency': [
    /scope\.fact\(this\.slot, "path", String\(path\)\)/,
    'void 0',
  ],
  'keys of metadata are not recorded': [/after = after\.withKey\(key\)/, 'void 0'],
  'reads of data are not recorded': [/scope\.add\(child\.#shared\.read\)/, 'void 0'],
  'listings are not recorded': [/scope\.fact\(this\.slot, "list", JSON\.stringify\(pattern\)\)/, 'void 0'],
  'what a node reads before each is no dependency of its files': [/readSoFar\.join\(""\)/, '""'],
  "the shortcut overlooks the callback's own reads": [/if \(callback \|\| files\.size/, 'if (files.size'],
  'the shortcut overlooks readers in memory': [/index\.files\.get\(id\) \?\? \[\]/, '[]'],
  'the shortcut overlooks readers in the cache': [/found\.files\.set\(id, read\)/, 'void 0'],
  'output that is restored from the record overlooks edits': [/newer\.get\(path\) \?\? /, ''],
};

let missed = 0;
for (const [name, [pattern, replacement]] of Object.entries(BREAKS)) {
  const copy = fs.mkdtempSync(join(tmpdir(), 'brocsmith-teeth-'));
  for (const part of ['package.json', 'build', 'components', 'test']) fs.copySync(join(ROOT, part), join(copy, part));
  fs.symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  const bundle = join(copy, 'build', 'lib', 'bundle');
  const file = fs
    .readdirSync(bundle)
    .map((each) => join(bundle, each))
    .find((each) => pattern.test(fs.readFileSync(each, 'utf8')));
  if (!file) throw new Error(`The code to break is gone: ${pattern}`);
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(pattern, replacement));
  const mocha = [
    join(ROOT, 'node_modules', 'mocha', 'bin', 'mocha.js'),
    'test/law/law.test.js',
    '--bail',
    '--grep',
    'law: (core|callbacks)',
  ];
  const { stdout } = spawnSync(process.execPath, mocha, {
    cwd: copy,
    encoding: 'utf8',
    env: { LAW_STEPS: '2000', ...process.env, LAW_SHRINK: 'no' },
  });
  const caught = /Property failed.*strictly deep-equal/s.test(stdout);
  if (!caught) missed++;
  console.log(`${caught ? 'caught' : 'MISSED'}  ${name}`);
  fs.removeSync(copy);
}
process.exitCode = missed === 0 ? 0 : 1;
