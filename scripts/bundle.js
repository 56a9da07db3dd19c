// Node takes about a millisecond to load a module, which over hundreds of them is a large part of a quick build. So
// each entry point becomes a stub that loads a few bundled files. The single modules stay, for types, for worker
// threads and for tests.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { build, transform } from 'esbuild';

const specifier = (from, to) => `./${relative(from, to).split(sep).join('/')}`;

/** Each module goes on finding the files beside it. Those among `following` first import `core`. */
function adapt(outdir, following, core) {
  return {
    name: 'adapt',
    setup({ onLoad }) {
      onLoad({ filter: /\.js$/ }, async ({ path }) => {
        const source = readFileSync(path, 'utf8');
        const lead = following.has(path) ? `import ${JSON.stringify(core)};\n` : '';
        if (!source.includes('import.meta')) return lead ? { contents: lead + source } : undefined;
        const define = { 'import.meta.url': 'moduleUrl', 'import.meta.dirname': 'moduleFolder' };
        const { code } = await transform(source, { define });
        const location = `
          import { fileURLToPath as toModulePath } from 'node:url';
          const moduleUrl = new URL('${specifier(outdir, path)}', import.meta.url).href;
          const moduleFolder = /* @__PURE__ */ toModulePath(/* @__PURE__ */ new URL('.', moduleUrl));`;
        return { contents: lead + location + code };
      });
    },
  };
}

/** `entries` maps a name in the bundle to a compiled module in `folder`. Those named `alone` do not load `index`. */
export async function bundle(folder, entries, alone = []) {
  const outdir = join(folder, 'bundle');
  const entryPoints = Object.fromEntries(Object.entries(entries).map(([name, path]) => [name, join(folder, path)]));
  const options = {
    entryPoints,
    outdir,
    absWorkingDir: folder,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    tsconfigRaw: {},
  };
  // esbuild makes a file for each set of entries that share code, which comes to dozens. If every entry and every lazy
  // import reaches all of the index, that is one file.
  const { inputs, outputs } = (await build({ ...options, write: false, metafile: true })).metafile;
  const inIndex = new Set([entries.index]);
  for (const path of inIndex)
    for (const { kind, external, path: other } of inputs[path].imports)
      if (kind === 'import-statement' && !external) inIndex.add(other);
  const following = Object.values(outputs)
    .map(({ entryPoint }) => entryPoint)
    .filter((path) => path && !inIndex.has(path) && !alone.some((name) => entries[name] === path));
  await build({
    ...options,
    plugins: [adapt(outdir, new Set(following.map((path) => join(folder, path))), entryPoints.index)],
  });
  for (const [name, file] of Object.entries(entryPoints)) {
    const [source, from] = [readFileSync(file, 'utf8'), `'${specifier(dirname(file), join(outdir, `${name}.js`))}'`];
    const lines = [
      /^#!.*/.exec(source)?.[0],
      `export * from ${from};`,
      /\b(as|export) default\b/.test(source) && `export { default } from ${from};`,
    ];
    writeFileSync(file, `${lines.filter(Boolean).join('\n')}\n`);
  }
}
