// `images` beside @11ty/eleventy-img, with the same widths, formats, quality and sharp.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import fs from 'fs-extra';
import { ROOT } from '../support/project.js';
import { makePhotos } from './images-photos.js';
import { measure } from './measure.js';
import { compare, memory, note, time } from './report.js';

const PEER = '@11ty/eleventy-img';
/** Four widths in two formats. */
const FILES_PER_PHOTO = 8;

const BROCFILE = `import { source } from 'brocsmith';
import { images, links, markdown } from 'brocsmith/nodes';

export default source('src').pipe(markdown).pipe(links).pipe(images, { formats: ['webp', 'auto'] });
`;

const PEER_BUILD = `import { readdirSync } from 'node:fs';
import Image from '${PEER}';

const options = {
  widths: [480, 960, 1440, 1920],
  formats: ['webp', 'jpeg'],
  sharpWebpOptions: { quality: 80 },
  sharpJpegOptions: { quality: 80 },
  outputDir: 'out-eleventy',
};
await Promise.all(readdirSync('src').filter((name) => name.endsWith('.jpg')).map((name) => Image('src/' + name, options)));
`;

function install(tools, folder, withPeer) {
  const { sharp } = fs.readJsonSync(join(ROOT, 'package.json')).devDependencies;
  const dependencies = { sharp, ...(withPeer && { [PEER]: '^6' }) };
  fs.outputJsonSync(join(folder, 'package.json'), { private: true, dependencies, overrides: { sharp } });
  tools.npm(['install', '--prefer-offline'], folder);
  for (const name of Object.keys(dependencies))
    tools.versions[name] = fs.readJsonSync(join(folder, 'node_modules', name, 'package.json')).version;
}

/** A page for each photo, in files that are all new, as after a checkout. */
function checkOut(site, photos) {
  fs.emptyDirSync(site);
  for (const photo of photos) {
    fs.copySync(photo, join(site, 'src', basename(photo)));
    fs.writeFileSync(join(site, 'src', `${basename(photo, '.jpg')}.md`), `![A photo](${basename(photo)})\n`);
  }
  fs.writeFileSync(join(site, 'Brocfile.ts'), BROCFILE);
  fs.writeFileSync(join(site, 'eleventy.mjs'), PEER_BUILD);
  fs.writeJsonSync(join(site, 'package.json'), { private: true, type: 'module' });
  fs.writeJsonSync(join(site, 'package-lock.json'), { lockfileVersion: 3, name: basename(site) });
}

/** Measures a build, and throws unless it has written every file. */
function built(command, site, output, photos) {
  const sample = measure(command, site);
  const sizes = fs
    .readdirSync(join(site, output))
    .filter((name) => /\.(jpe?g|webp)$/.test(name))
    .map((name) => fs.statSync(join(site, output, name)).size);
  if (sizes.length !== photos.length * FILES_PER_PHOTO) throw new Error(`${output} has ${sizes.length} images.`);
  console.error(`${basename(site)} ${output}: ${time(sample.ms)}`);
  return { ...sample, written: sizes.reduce((sum, size) => sum + size) / 2 ** 20 };
}

async function firstPage(tools, site) {
  const start = performance.now();
  const child = spawn(process.execPath, [tools.bin, 'serve', '--port', '0'], {
    cwd: site,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(child, 'close');
  try {
    for await (const line of createInterface(child.stdout)) {
      const url = /serving\s+(http\S+)/.exec(line)?.[1];
      if (url && (await (await fetch(`${url}photo-0.html`)).text()).includes('<picture>'))
        return { ms: performance.now() - start };
      if (url) break;
    }
    throw new Error('The server gave no page with a picture.');
  } finally {
    child.kill();
    child.stdout.resume();
    await ended;
  }
}

async function measureOnce(tools, folder, photos, withPeer) {
  const [site, restored, few] = ['all', 'restored', 'few'].map((name) => join(folder, name));
  checkOut(site, photos);
  const served = await firstPage(tools, site);
  checkOut(site, photos);
  const clean = built(tools.build, site, 'dist', photos);
  const peer = withPeer ? built([process.execPath, 'eleventy.mjs'], site, 'out-eleventy', photos) : undefined;
  checkOut(restored, photos);
  fs.copySync(join(site, '.brocsmith'), join(restored, '.brocsmith'));
  const checkout = built(tools.build, restored, 'dist', photos);
  const some = photos.slice(0, Math.ceil(photos.length / 10));
  checkOut(few, some);
  const tenth = built(tools.build, few, 'dist', some);
  for (const each of [site, restored, few]) fs.removeSync(each);
  return { served, clean, peer, checkout, tenth };
}

export async function imageRows(tools, { runs, photos: count }) {
  const [folder, withPeer] = [join(tools.folder, 'images'), !tools.without.includes('eleventy')];
  install(tools, folder, withPeer);
  const photos = await makePhotos(join(folder, 'photos'), count);
  const samples = [];
  for (let run = 0; run < runs; run++) samples.push(await measureOnce(tools, folder, photos, withPeer));
  const all = (name, unit = 'ms') => samples.map((sample) => sample[name]?.[unit]);
  const work = (what) => `${count} photos, ${what}`;
  compare(work('clean'), all('clean'), PEER, all('peer'), 0.75);
  compare(work('peak memory'), all('clean', 'mb'), PEER, all('peer', 'mb'), 0.27, memory);
  compare(work('peak memory'), all('clean', 'mb'), 'a tenth of them', all('tenth', 'mb'), 1.21, memory);
  compare(work('fresh checkout, another lock file'), all('checkout'), 'its clean build', all('clean'), 0.04);
  compare(work('from starting the server to a page'), all('served'), 'its clean build', all('clean'), 0.03);
  compare(work('size of the files'), all('clean', 'written'), PEER, all('peer', 'written'), undefined, memory);
  note(work('size of the sources'), memory(photos.reduce((sum, photo) => sum + fs.statSync(photo).size, 0) / 2 ** 20));
}
