import assert from 'node:assert/strict';
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { run } from 'brocsmith/nodes';
import { failure, Project } from '../support/project.js';

const script = (body) => `#!/bin/sh\necho >> calls\n${body}\n`;

function withProgram(body, files) {
  const project = new Project({ ...files, 'tools/filter': script(body) });
  fs.chmodSync(project.path('tools/filter'), 0o755);
  return project;
}

describe('run', () => {
  const options = { pattern: '*.txt', command: './tools/filter', extension: 'up' };

  it('passes each file through the program, and remembers it by the file and the program', async () => {
    const project = withProgram('tr a-z A-Z', { 'src/a.txt': 'ant', 'src/b.txt': 'bee', 'src/c.md': 'cat' });
    const build = async () => {
      project.write({ calls: '' });
      const { files } = await project.build(run('src', options), { cacheDir: 'cache' });
      return [{ ...files }, project.read('calls').length];
    };
    assert.deepEqual(await build(), [{ 'a.up': 'ANT', 'b.up': 'BEE', 'c.md': 'cat' }, 2]);
    project.write({ 'src/b.txt': 'bug' });
    assert.deepEqual(await build(), [{ 'a.up': 'ANT', 'b.up': 'BUG', 'c.md': 'cat' }, 1]);
    project.write({ 'tools/filter': script('tr a-m A-M') });
    assert.deepEqual(await build(), [{ 'a.up': 'Ant', 'b.up': 'BuG', 'c.md': 'cat' }, 2]);
  });

  it('follows a file that an argument names', async () => {
    const project = new Project({ 'src/a.txt': 'ant', 'rules.sed': 's/a/1/' });
    const builder = project.builder(run('src', { pattern: '*', command: 'sed', args: ['-f', 'rules.sed'] }));
    assert.equal((await builder.build()).files['a.txt'], '1nt');
    project.write({ 'rules.sed': 's/n/2/' });
    assert.equal((await builder.build()).files['a.txt'], 'a2t');
  });

  it('uses no shell, and keeps bytes', async () => {
    const bytes = Buffer.from([0, 255, 1, 200]);
    const project = withProgram('printf %s "$1"; cat', { 'src/$(touch x).txt': bytes });
    const result = await project.build(run('src', { ...options, args: ['$HOME; `id`'] }));
    assert.deepEqual(result.bytes('$(touch x).up'), Buffer.concat([Buffer.from('$HOME; `id`'), bytes]));
  });

  it('runs no more at once than there are cores', async () => {
    const files = Object.fromEntries(Array.from({ length: 12 }, (_, at) => [`src/${at}.txt`, '']));
    const project = withProgram('touch at/$$; sleep 0.03; ls at | wc -l; rm at/$$', { ...files, 'at/.keep': '' });
    const counts = Object.values((await project.build(run('src', options))).files).map(Number);
    assert.ok(counts.length === 12 && Math.max(...counts) <= availableParallelism(), String(counts));
  });

  it('fails with the file and what the program said, also if that read nothing', async () => {
    const project = withProgram('echo "no good" >&2; exit 3', { 'src/a.txt': 'a'.repeat(1 << 20) });
    const error = await failure(project.build(run('src', options)));
    assert.deepEqual([error.path, error.reason], ['src/a.txt', './tools/filter ended with status 3:\nno good']);
  });

  it('names a program that is not there', async () => {
    const error = await failure(new Project({ 'src/a': '' }).build(run('src', { pattern: '*', command: 'cat -n' })));
    assert.match(error.reason, /no program "cat -n".*"args"/);
  });
});
