// The sizes that are too large for a test.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import fs from 'fs-extra';
import { build } from './builds.js';
import { measure } from './measure.js';
import { compare, memory, note, time } from './report.js';
import { clean } from './workshop.js';

export function largeAssets(workshop) {
  const site = workshop.blog(100, 'video');
  const megabyte = randomBytes(1 << 20);
  // One long film and many clips, since either could be held in memory by mistake.
  for (let i = 0; i < 1024; i++) fs.appendFileSync(join(site, 'src', 'film.mp4'), megabyte);
  for (let i = 0; i < 2048; i++)
    fs.writeFileSync(join(site, 'src', `clip-${i}.mp4`), megabyte.subarray(i, i + (1 << 19)));
  const { mb } = build(workshop, site, 101 + 2049);
  assert.equal(fs.statSync(join(site, 'dist', 'film.mp4')).size, 1 << 30);
  fs.removeSync(site);
  compare('Peak memory with 2 GB of video', mb, 'the promise', 300, 1, memory);
}

export function manyFiles(workshop) {
  const site = workshop.blog(50_000);
  const { ms, stdout } = measure(['bash', '-c', 'ulimit -n 256 && exec "$@"', 'bash', ...workshop.build], site);
  assert.match(stdout, / 50001 written/);
  clean(site);
  note('Clean build, 50,000 posts, under `ulimit -n 256`', time(ms));
}
