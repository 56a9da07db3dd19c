import { dirname } from 'node:path';
import { BuildError, type Data } from 'brocsmith';
import type { Sources } from '../shared/bundling/sources.js';
import { requirePeer } from '../shared/libraries/peer.js';
import { findStylesheet } from './find-stylesheet.js';
import type { Compiled } from './source-map.js';

interface Less {
  FileManager: new () => object;
  render(text: string, options: Data): Promise<{ css: string; map?: string }>;
}

interface LessError extends Error {
  filename?: string;
  line?: number;
  column?: number;
}

/** Answers for every file that Less wants, those of `data-uri()` too, so that it reads nothing by itself. */
function filesOver(sources: Sources, entry: string): object {
  const loadFileSync = (name: string, folder: string, { ext = '', rawBuffer }: Data): Data => {
    // Less would download it. The browser can do that, and the build stays off the network.
    if (/^(https?:)?\/\//i.test(name) && !rawBuffer)
      return { filename: name, contents: `@import (css) url("${name}");` };
    const variants = (path: string): string[] => (/\.[a-z\d]+$/i.test(path) ? [path, path + ext] : [path + ext]);
    const filename = findStylesheet(sources, name, folder || dirname(entry), variants, ['less', 'style']);
    if (filename === undefined) return { error: { type: 'File', message: `"${name}" was not found.` } };
    return { filename, contents: rawBuffer ? sources.bytes(filename) : sources.text(filename) };
  };
  const loadFile = async (name: string, folder: string, options: Data): Promise<Data> => {
    const loaded = loadFileSync(name, folder, options);
    if (loaded.error) throw loaded.error;
    return loaded;
  };
  return { supports: () => true, supportsSync: () => true, loadFile, loadFileSync };
}

export async function compileLess(sources: Sources, file: string, text: string): Promise<Compiled> {
  const less = requirePeer<Less>(sources.ctx, 'less', 'Less stylesheets');
  const files = Object.assign(new less.FileManager(), filesOver(sources, file));
  try {
    const { css, map } = await less.render(text, {
      filename: file,
      plugins: [{ install: (_less: Less, manager: Data) => manager.addFileManager(files) }],
      sourceMap: { disableSourcemapAnnotation: true, sourceMapBasepath: '' },
    });
    return { css, map: map ? JSON.parse(map) : undefined };
  } catch (cause) {
    const { message, filename = file, line, column } = cause as LessError;
    throw new BuildError(message, { ...sources.place(filename, line ?? undefined, (column ?? 0) + 1), cause });
  }
}
