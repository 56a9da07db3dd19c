/** What a theme has to say that is no fault in the site, and so does not fail `--strict`. */
import { existsSync } from 'node:fs';
import { metal, type Node } from 'brocsmith';
import { foldersOf, hasPeer } from './package.js';

export const EXAMPLE_ADDRESS: RegExp = /^https?:\/\/(www\.)?example\.com([/?#]|$)/i;

/** A Brocfile is loaded again after each edit to it, and the notices are not repeated then. */
const printed = new Set<string>();

export class Notices {
  readonly #lines: string[] = [];
  readonly #features: string[] = [];
  readonly #packages: string[] = [];

  constructor(theme: string, url: string | undefined, isPublished: boolean) {
    if (isPublished && !url)
      this.#lines.push('The site has no address, so it has no sitemap, feed or tags for sharing. Set "url", or --url.');
    if (isPublished && EXAMPLE_ADDRESS.test(url ?? ''))
      this.#lines.push('The address of the site is still example.com. Set "url" before you publish it.');
    const graph = `./theme/graph/${theme}.ts`;
    if (foldersOf(theme).length > 0 && existsSync(graph))
      this.#lines.push(`theme/graph/ is not in use. In the Brocfile, import ${theme} from '${graph}'.`);
  }

  /** Whether a feature that needs `packages` is on. If the user has not chosen, it is on where they are installed. */
  isOn(choice: boolean | undefined, feature: string, ...packages: string[]): boolean {
    if (choice !== undefined) return choice;
    const missing = packages.filter((name) => !hasPeer(name));
    if (missing.length > 0) this.#features.push(feature);
    this.#packages.push(...missing);
    return missing.length === 0;
  }

  /** A tree without files, which prints the notices when it is built. */
  asNode(): Node {
    const features = new Intl.ListFormat('en-GB').format(this.#features);
    const lines = [
      ...this.#lines,
      ...(features ? [`For ${features}, run: npm install ${this.#packages.join(' ')}`] : []),
    ];
    const print = (): void => {
      for (const line of lines.filter((each) => !printed.has(each))) console.log(`note  ${line}`);
      for (const line of lines) printed.add(line);
    };
    // Without a key it runs once in each process.
    return metal([], print, { name: 'theme notices', cacheKey: lines.length === 0 ? {} : undefined });
  }
}
