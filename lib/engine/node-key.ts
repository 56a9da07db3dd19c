/** What a node's stored results are known by: a hash of its code and of all that the code takes from outside the build. */
import { wrapped } from '../graph/metal.js';
import type { GraphNode, MetalRecipe } from '../graph/node.js';
import { moduleVersion } from '../modules/code-version.js';
import { libraryAt } from '../modules/library.js';
import { Reach } from '../modules/reach.js';
import { brocfileVariables, versionOfVariables } from '../modules/variables.js';
import { hash } from '../tree/hash.js';

/** The project's code, with the files and the variables of the environment that it read as it loaded. */
const projectVersion = (code: string | undefined): unknown => [
  code && moduleVersion(code),
  versionOfVariables(brocfileVariables),
];

/** Code may print a date or sort words without naming a time zone or a locale. */
const region = (): unknown => [
  [0, 6].map((month) => new Date(2020, month).getTimezoneOffset()),
  versionOfVariables(['TZ', 'LANG', 'LC_ALL', 'LC_MESSAGES']),
];

/** What `values` reach, but for the variables that they write themselves, such as a counter of calls. */
function settingsIn(values: readonly unknown[]): string {
  const reach = new Reach(values, { isShallow: true });
  return (reach.written.size === 0 ? reach : new Reach(values, { isShallow: true, without: reach.written })).state;
}

/** Stands for a maker's code and its node. It is the same with and without a cache, since a file's name may be made of it. */
export function makerKey({ name, site, recipe }: GraphNode, by: string): string {
  // A built-in maker has its encoder's version in its options, so that what it made outlasts an upgrade.
  if (site.caller === undefined) return by;
  const maker = (recipe as MetalRecipe).makers[by];
  const { unseen, libraries } = new Reach([maker], { isShallow: true });
  const project = (unseen !== undefined || libraries.size > 0) && projectVersion(site.caller);
  return hash(JSON.stringify([name, by, settingsIn([maker]), project, process.version]));
}

export class NodeKey {
  /** The same in every process and thread. Nothing if the node's results last for this process only. */
  value: string | undefined;
  /** Why there is no value, if the node's author could do something about it. */
  unseen: string | undefined;
  /** The functions that nobody has vouched for, and what they reached when the key was made. */
  #code: { values: readonly unknown[]; state: string; counters: string } | undefined;

  constructor(private readonly node: GraphNode) {
    const { recipe, site } = node;
    if (recipe.kind !== 'metal' || !recipe.canLast) return;
    const { uses, callback, lazy, makers, isPlugin, piped = [] } = recipe;
    const { caller } = site;
    const isUsers = caller !== undefined && !isPlugin;
    const given = recipe.cacheKey();
    if (!given && !isUsers) return;
    const own = wrapped.get(callback) ?? callback;
    const parts: unknown[] = [uses, String(own), lazy, given?.text];
    const code = given?.functions ?? [own, ...Object.values(makers)];
    if (given && given.text === undefined) this.unseen = 'its cacheKey holds something that is no plain data';
    else if (code.length > 0) parts.push(this.#prove(code));
    if (this.unseen !== undefined) return;
    // A cacheKey stands for what cannot be seen, and hides nothing that can.
    if (given && caller !== undefined) parts.push(projectVersion(caller));
    if (given && isUsers) parts.push(settingsIn([own, ...piped]));
    parts.push(Object.keys(makers).map((by) => makerKey(node, by)));
    this.value = hash(JSON.stringify(parts));
  }

  /** Gives up the key if a variable behind it has changed since it was made: some code passes things on by that way. */
  recheck(when: 'before a run' | 'after a run'): void {
    if (this.value === undefined || !this.#code) return;
    const isShallow = when === 'before a run';
    const { state, counters } = new Reach(this.#code.values, { isShallow });
    if (state === this.#code.state && (isShallow || counters === this.#code.counters)) return;
    [this.value, this.unseen] = [undefined, 'a variable that it uses was changed after the first build began'];
  }

  #prove(values: readonly unknown[]): unknown {
    const { digest, state, counters, unseen, libraries } = new Reach(values);
    [this.#code, this.unseen] = [{ values, state, counters }, unseen];
    const versions: unknown[] = [];
    for (const [file, name] of this.unseen === undefined ? libraries : []) {
      const library = libraryAt(file);
      if (library.unseen) this.unseen ??= `it uses \`${name}\`, whose library has \`${library.unseen}\``;
      versions.push(library.version, versionOfVariables(library.variables));
    }
    // The project may have given a library settings that lie too deep to be found.
    return [digest, region(), versions, libraries.size > 0 && projectVersion(this.node.site.project)];
  }
}

const firstKeys = new WeakMap<GraphNode, NodeKey>();

/** For a worker thread: the key as it was before the node's code first ran there. */
export function keyOf(node: GraphNode): string | undefined {
  if (!firstKeys.has(node)) firstKeys.set(node, new NodeKey(node));
  return firstKeys.get(node)?.value;
}
