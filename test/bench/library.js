// `buildTree` in a program, beside another checkout of brocsmith.
import { join } from 'node:path';
import fs from 'fs-extra';
import { run } from './measure.js';
import { compare } from './report.js';
import { KIT } from './tools.js';

/** How often a process calls `buildTree`, for each number of files. */
const CALLS = { 1: 200, 100: 50, 10000: 3 };

export function buildTreeRows(tools, { runs, checkout, beside }) {
  for (const [files, calls] of Object.entries(CALLS)) {
    const folder = join(tools.folder, `files-${files}`);
    for (let file = 0; file < files; file++) {
      const path = join(folder, `${file}.md`);
      if (!fs.existsSync(path)) fs.outputFileSync(path, `# File ${file}\n\n${'Some words of text. '.repeat(10)}\n`);
    }
    const timeOf = (root) =>
      root && Number(run([process.execPath, join(KIT, 'build-tree.mjs'), root, folder, String(calls)], folder).stdout);
    const pairs = Array.from({ length: runs }, () => [checkout, beside].map(timeOf));
    const [ours, theirs] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
    const work = `\`buildTree\` of ${files} ${files === '1' ? 'file' : 'files'}, processor time`;
    compare(work, ours, 'the checkout of `--beside`', theirs, 0.5);
  }
}
