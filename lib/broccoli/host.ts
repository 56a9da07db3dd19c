import { mkdirSync, rmSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { Scanner } from '../disk/scanner.js';
import { makeScratch, removeScratch } from '../disk/scratch.js';
import { Turns } from '../engine/turns.js';
import { BuildError, type Place, reasonOf } from '../errors/build-error.js';
import { Unreliable } from '../errors/unreliable.js';
import type { Context, Files, TreeReader } from '../graph/context.js';
import type { GraphNode } from '../graph/node.js';
import { hash } from '../tree/hash.js';
import { isWithin, relativeTo } from '../tree/path.js';
import type { Tree } from '../tree/tree.js';
import { Mirror } from './mirror.js';
import { type BroccoliNode, type CallbackObject, FEATURES, type TransformInfo } from './protocol.js';
import { type Shelved, shelve } from './shelf.js';

/** Where a plugin finds one of its inputs: in a folder of the user's, another plugin's output, or a copy of a tree. */
export type Feed = { listing: GraphNode } & ({ folder: string } | { plugin: Adopted } | { tree: GraphNode });

export interface Adopted {
  instance: BroccoliNode;
  info: TransformInfo;
  feeds: Feed[];
  /** Runs the plugin, and lists its output. */
  listing: GraphNode;
  /** The files of its output. */
  tree: GraphNode;
  /** Made at its first build. */
  host?: PluginHost;
}

/** Broccoli runs one plugin at a time, and the timing library that most of them share fails otherwise. */
const turns = new Turns();

/** The fields in which a Broccoli plugin's error gives its place. The column counts from 0. */
interface PluginError {
  file?: unknown;
  treeDir?: unknown;
  line?: unknown;
  column?: unknown;
}

/**
 * Runs one plugin instance as Broccoli's builder would. The instance has state, so all our builders that use it share one host.
 */
export class PluginHost {
  readonly outputPath: string;
  readonly #root = makeScratch();
  readonly #cachePath: string;
  readonly #inputs: (string | Mirror)[];
  readonly #scanner: Scanner;
  #callback: CallbackObject | undefined;
  #output: Tree | undefined;
  /** A hash of each input at the last good build. */
  #seen: string[] = [];
  #shelved: Shelved[] | undefined;
  #builders = 0;
  #wasShared = false;
  #unfinished = false;

  constructor(
    private readonly plugin: Adopted,
    readonly cwd: string,
  ) {
    this.outputPath = join(this.#root, 'output');
    this.#cachePath = join(this.#root, 'cache');
    this.#inputs = plugin.feeds.map((feed, at) => {
      if ('folder' in feed) return resolve(cwd, feed.folder);
      return 'plugin' in feed ? hostOf(feed.plugin, cwd).outputPath : new Mirror(join(this.#root, `input-${at}`));
    });
    this.#scanner = Scanner.ofOutput(this.outputPath);
  }

  /** Whether the output folder may hold something other than what a builder remembers of it. */
  get isUnsure(): boolean {
    return this.#unfinished || this.#wasShared;
  }

  get #inputPaths(): string[] {
    return this.#inputs.map((input) => (typeof input === 'string' ? input : input.folder));
  }

  /** Builds if need be, and gives the listing of the output. */
  run(ctx: Context): Promise<Files> {
    return turns.take(async () => {
      ctx.resource(
        () => this.#open(),
        () => this.#close(),
      );
      const mustBuild = this.#unfinished || !this.#output || this.plugin.info.volatile;
      const before = this.#unfinished ? [] : this.#seen;
      this.#unfinished = true;
      const seen = this.#inputs.map((input, at) => {
        const hashes = new Map(Object.entries((ctx.inputs[`listing ${at}`] as TreeReader).files));
        if (input instanceof Mirror) input.update(hashes, (ctx.inputs[`tree ${at}`] as TreeReader).bytes);
        return hash([...hashes].join('\0'));
      });
      const changedNodes = seen.map((now, at) => now !== before[at]);
      if (mustBuild || changedNodes.includes(true)) await this.#build(changedNodes);
      this.#output = this.#scanner.scan().tree;
      [this.#seen, this.#unfinished] = [seen, false];
      return Object.fromEntries(this.#output.entries.map(({ path, content }) => [path, content.hash]));
    }, ctx.signal);
  }

  /** A file of the output, as the listing named it. */
  read(path: string, expected: string): Buffer {
    const content = this.#output?.get(path)?.content;
    if (content?.hash !== expected) throw new Unreliable(join(this.outputPath, path));
    return content.bytes;
  }

  async #build(changedNodes: boolean[]): Promise<void> {
    const { persistentOutput, trackInputChanges } = this.plugin.info;
    try {
      this.#callback ??= this.#setUp();
      if (!persistentOutput) {
        rmSync(this.outputPath, { recursive: true, force: true });
        mkdirSync(this.outputPath);
      }
      await (trackInputChanges ? this.#callback.build({ changedNodes }) : this.#callback.build());
    } catch (cause) {
      const reason = this.#inputPaths.reduce(
        (text, folder, at) => text.replaceAll(join(folder, '/'), this.#shown(at)),
        reasonOf(cause),
      );
      throw new BuildError(reason, { ...this.#placeOf((cause ?? {}) as PluginError), cause });
    }
  }

  #setUp(): CallbackObject {
    const { instance, info, feeds } = this.plugin;
    const [inputPaths, outputPath] = [this.#inputPaths, this.outputPath];
    const cachePath = info.needsCache ? this.#cachePath : undefined;
    for (const folder of [outputPath, cachePath]) if (folder) mkdirSync(folder, { recursive: true });
    // broccoli-plugin makes `this.input` from this field, not from `inputPaths`, so it has to name our folders too.
    const plugin = instance as { _inputNodes?: unknown[] };
    const declared = plugin._inputNodes;
    if (Array.isArray(declared))
      plugin._inputNodes = feeds.map((feed, at) => ('plugin' in feed ? declared[at] : inputPaths[at]));
    try {
      info.setup(FEATURES, { inputPaths, outputPath, cachePath });
    } finally {
      if (Array.isArray(declared)) plugin._inputNodes = declared;
    }
    return info.getCallbackObject();
  }

  /** What messages put before a path in the input `at`: the user's folder, or nothing in place of a scratch folder. */
  #shown(at: number): string {
    const feed = this.plugin.feeds[at];
    return feed && 'folder' in feed ? `${relativeTo(this.cwd, resolve(this.cwd, feed.folder)) || '.'}/` : '';
  }

  #placeOf({ file, treeDir, line, column }: PluginError): Place {
    if (typeof file !== 'string') return {};
    const folders = this.#inputPaths;
    const onDisk = resolve(typeof treeDir === 'string' ? treeDir : (folders[0] ?? this.cwd), file);
    const at = folders.findIndex((folder) => isWithin(folder, onDisk));
    const position = {
      line: typeof line === 'number' ? line : undefined,
      column: typeof column === 'number' ? column + 1 : undefined,
    };
    if (at < 0) return { path: isAbsolute(file) ? file : onDisk, ...position };
    const path = this.#shown(at) + relativeTo(folders[at] as string, onDisk);
    return { path, input: this.#inputs[at] instanceof Mirror ? `tree ${at}` : undefined, ...position };
  }

  #open(): void {
    if (this.#shelved) makeScratch(this.#root);
    for (const restore of this.#shelved ?? []) restore();
    this.#shelved = undefined;
    this.#wasShared = ++this.#builders > 1;
  }

  #close(): void {
    if (--this.#builders > 0) return;
    const { persistentOutput } = this.plugin.info;
    try {
      this.#shelved = [this.#cachePath, ...(persistentOutput ? [this.outputPath] : [])].map(shelve);
    } finally {
      this.#unfinished = true;
      for (const input of this.#inputs) if (input instanceof Mirror) input.forget();
      removeScratch(this.#root);
    }
  }
}

export function hostOf(plugin: Adopted, cwd: string): PluginHost {
  plugin.host ??= new PluginHost(plugin, cwd);
  if (plugin.host.cwd === cwd) return plugin.host;
  throw new Error('This plugin instance has already built in another project folder. Make a new one for each cwd.');
}
