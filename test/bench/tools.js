// The tools that are measured, installed in the scratch folder: brocsmith as it would be published, and its peers.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fs from 'fs-extra';
import { ROOT } from '../support/project.js';
import { isInstalled, run } from './measure.js';

export const KIT = fileURLToPath(new URL('kit', import.meta.url));

const PACKAGES = { Eleventy: '@11ty/eleventy', Metalsmith: 'metalsmith', Pagefind: 'pagefind' };
const ELEVENTY_CONFIG = 'eleventy.config.mjs';

export class Tools {
  #triedPeers = false;
  /** What npm needs to reach its registry, which the builds that are measured run without. */
  #env = { ...process.env };

  /** `without` are the peers to leave out, in small letters. */
  constructor(folder, { without, newHugo, pages }) {
    this.folder = folder;
    this.without = without;
    this.hugos = { Hugo: 'hugo', 'Hugo-new': newHugo };
    /** The folder of Markdown from which posts get real bodies. */
    this.prose = pages ?? join(ROOT, 'docs');
    this.bin = join(folder, 'node_modules', 'brocsmith', 'build', 'lib', 'cli', 'bin.js');
    this.build = [process.execPath, this.bin, 'build'];
    /** The versions of the peers that were asked for. */
    this.versions = {};
  }

  npm(args, cwd = this.folder) {
    return run(['npm', ...args, '--no-audit', '--no-fund'], cwd, this.#env);
  }

  /** It packs a copy, since packing the checkout itself would compile it again. */
  install(checkout) {
    if (!fs.existsSync(join(checkout, 'build'))) throw new Error(`Run "npm run compile" in ${checkout} first.`);
    const { scripts: _, ...manifest } = fs.readJsonSync(join(checkout, 'package.json'));
    const copy = join(this.folder, 'package');
    for (const name of ['package', 'package-lock.json', 'node_modules/brocsmith'])
      fs.removeSync(join(this.folder, name));
    for (const name of manifest.files) fs.copySync(join(checkout, name), join(copy, name));
    fs.writeJsonSync(join(copy, 'package.json'), manifest);
    fs.writeJsonSync(join(this.folder, 'package.json'), { private: true });
    const { stdout } = this.npm(['pack', '--silent', '--pack-destination', this.folder], copy);
    this.npm(['install', '--prefer-offline', `./${stdout.trim().split('\n').at(-1)}`]);
  }

  /** The folder in which the packages of kit/peers are installed, which happens when they are first needed. */
  get peers() {
    const folder = join(this.folder, 'peers');
    if (this.#triedPeers) return folder;
    this.#triedPeers = true;
    fs.copySync(join(KIT, 'peers'), folder);
    try {
      this.npm(['install', '--prefer-offline'], folder);
    } catch (error) {
      console.error(`The peers could not be installed: ${error.message}`);
    }
    return folder;
  }

  has(peer) {
    if (this.without.includes(peer.toLowerCase())) return false;
    if (!(peer in this.versions)) this.versions[peer] = this.#versionOf(peer);
    return this.versions[peer] !== undefined;
  }

  /** The command that builds the folder `site` into out-PEER. A site may bring its own configuration for Eleventy. */
  commandOf(peer, site) {
    if (peer in this.hugos) return [this.hugos[peer], '--quiet', '--destination', `out-${peer.toLowerCase()}`];
    if (peer === 'Astro') {
      const astro = join(site, 'astro');
      fs.copySync(join(KIT, 'astro'), astro);
      fs.ensureSymlinkSync(join(this.#astro, 'node_modules'), join(astro, 'node_modules'));
      return ['bash', '-c', 'cd astro && exec "$0" node_modules/.bin/astro build', process.execPath];
    }
    if (peer === 'Pagefind')
      return [process.execPath, join(this.peers, 'node_modules/pagefind/lib/runner/bin.cjs'), '--site', 'out-hugo'];
    if (peer === 'Metalsmith') return [process.execPath, join(this.peers, 'metalsmith.mjs'), site];
    const own = fs.existsSync(join(site, ELEVENTY_CONFIG));
    const config = `--config=${own ? ELEVENTY_CONFIG : join(this.peers, ELEVENTY_CONFIG)}`;
    return [process.execPath, join(this.peers, 'node_modules', PACKAGES[peer], 'cmd.cjs'), config, '--quiet'];
  }

  get #astro() {
    return join(this.folder, 'astro');
  }

  #versionOf(peer) {
    if (peer in this.hugos) {
      const hugo = this.hugos[peer];
      return isInstalled(hugo, 'version') ? /v([\d.]+)/.exec(run([hugo, 'version']).stdout)[1] : undefined;
    }
    if (peer === 'Astro') {
      // It is installed apart from the others, which run on Node 20 too.
      if (Number.parseInt(process.versions.node, 10) < 22) return undefined;
      fs.copySync(join(KIT, 'astro', 'package.json'), join(this.#astro, 'package.json'));
      this.npm(['install', '--prefer-offline'], this.#astro);
      return fs.readJsonSync(join(this.#astro, 'node_modules', 'astro', 'package.json')).version;
    }
    const manifest = join(this.peers, 'node_modules', PACKAGES[peer], 'package.json');
    return fs.existsSync(manifest) ? fs.readJsonSync(manifest).version : undefined;
  }
}
