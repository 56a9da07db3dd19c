// The sizes that are too large for a test.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import fs from 'fs-extra';
import { compare, memory, note, time } from './report.js';
import { memoryAfterRebuilds } from './serve.js';
import { Site } from './sites.js';

export function largeAssets(tools) {
  // A run that was stopped may have left half a film.
  fs.removeSync(join(tools.folder, 'video-100'));
  const site = new Site(tools, 'bare', 100, 'video');
  const megabyte = randomBytes(1 << 20);
  // One long film and many clips, since either could be held in memory by mistake.
  for (let i = 0; i < 1024; i++) fs.appendFileSync(site.path('src/film.mp4'), megabyte);
  for (let i = 0; i < 2048; i++) fs.writeFileSync(site.path(`src/clip-${i}.mp4`), megabyte.subarray(i, i + (1 << 19)));
  const { mb, written } = site.build();
  assert.deepEqual([written, fs.statSync(site.path('dist/film.mp4')).size], [101 + 2049, 1 << 30]);
  fs.removeSync(site.folder);
  compare('Peak memory with 2 GB of video', mb, 'the promise', 300, 0.34, memory);
}

export function manyFiles(tools, { posts }) {
  const site = new Site(tools, 'bare', posts * 5);
  const { ms } = site.build(['bash', '-c', 'ulimit -n 256 && exec "$@"', 'bash', ...tools.build]);
  site.clean();
  note(`Clean build, ${site.posts} posts, under \`ulimit -n 256\``, time(ms));
}

export async function serverMemory(tools, { posts }) {
  const samples = await memoryAfterRebuilds(new Site(tools, 'bare', posts), [50, 500]);
  for (const [key, name] of Object.entries({ heap: 'heap', rss: 'resident memory' })) {
    const [early, late] = samples.map((sample) => sample[key] / 2 ** 20);
    compare(`Server's ${name} after 500 rebuilds`, late, 'after 50', early, key === 'heap' ? 1.01 : undefined, memory);
  }
}
