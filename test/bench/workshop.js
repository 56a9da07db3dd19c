// Sets up what is measured: the packed package, the peers, and the blogs.
import { join } from 'node:path';
import fs from 'fs-extra';
import { BLOG_BROCFILE } from '../support/blog.js';
import { ROOT } from '../support/project.js';
import { isInstalled, run } from './measure.js';

export class Workshop {
  /** `kit` holds make-blog.mjs and peers/. What is set up in `folder` is used again by a later run, but for brocsmith. */
  constructor(kit, folder) {
    this.kit = kit;
    this.folder = folder;
    this.peers = join(folder, 'peers');
    this.bin = join(folder, 'node_modules', 'brocsmith', 'build', 'lib', 'cli', 'bin.js');
    this.build = [process.execPath, this.bin, 'build'];
    this.hasHugo = isInstalled('hugo', 'version');
  }

  install() {
    fs.outputJsonSync(join(this.folder, 'package.json'), { private: true });
    fs.removeSync(join(this.folder, 'package-lock.json'));
    fs.removeSync(join(this.folder, 'node_modules', 'brocsmith'));
    const { stdout } = run(['npm', 'pack', '--silent', '--pack-destination', this.folder], ROOT);
    run(['npm', 'install', `./${stdout.trim().split('\n').at(-1)}`], this.folder);
    fs.copySync(join(this.kit, 'peers'), this.peers, {
      overwrite: false,
      filter: (path) => !path.includes('node_modules'),
    });
    fs.chmodSync(this.peers, 0o755);
    try {
      if (!fs.existsSync(join(this.peers, 'node_modules'))) run(['npm', 'install'], this.peers);
    } catch (error) {
      console.error(`The peers could not be installed: ${error.message}`);
    }
  }

  versionOf(peer) {
    if (peer === 'hugo') return this.hasHugo ? /v([\d.]+)/.exec(run(['hugo', 'version']).stdout)[1] : undefined;
    const manifest = join(this.peers, 'node_modules', peer, 'package.json');
    return fs.existsSync(manifest) ? fs.readJsonSync(manifest).version : undefined;
  }

  /** The commands of the peers that are installed, with the folder that each writes. */
  peersFor(site) {
    const eleventy = join(this.peers, 'node_modules', '@11ty', 'eleventy', 'cmd.cjs');
    const config = `--config=${join(this.peers, 'eleventy.config.mjs')}`;
    return {
      Hugo: this.hasHugo && { command: ['hugo', '--quiet'], output: 'out-hugo' },
      Eleventy: this.versionOf('@11ty/eleventy') && {
        command: [process.execPath, eleventy, config, '--quiet'],
        output: 'out-eleventy',
      },
      Metalsmith: this.versionOf('metalsmith') && {
        command: [process.execPath, join(this.peers, 'metalsmith.mjs'), site],
        output: 'out-metalsmith',
      },
    };
  }

  /** A blog of so many posts, with a Brocfile and nothing built. */
  blog(posts, name = 'blog', brocfile = BLOG_BROCFILE) {
    const site = join(this.folder, `${name}-${posts}`);
    if (!fs.existsSync(join(site, 'hugo.toml'))) {
      run([process.execPath, join(this.kit, 'make-blog.mjs'), site, String(posts)]);
      run(['bash', join(this.peers, 'prepare.sh'), site]);
    }
    fs.writeFileSync(join(site, 'Brocfile.ts'), brocfile);
    clean(site);
    return site;
  }
}

export function clean(site) {
  for (const name of ['dist', '.brocsmith']) fs.removeSync(join(site, name));
}
