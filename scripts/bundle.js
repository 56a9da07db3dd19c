// Node takes about a millisecond to load a module, which over hundreds of them is a large part of a quick build. So
// each entry point becomes a stub that loads a few bundled files. The single modules stay, for types, for worker
// threads and for tests.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { build, transform } from 'esbuild';

const specifier = (from, to) => `./${relative(from, to).split(sep).join('/')}`;

/** Each module goes on finding the files beside it. */
function keepLocations(outdir) {
  return {
    name: 'locations',
    setup({ onLoad }) {
      onLoad({ filter: /\.js$/ }, async ({ path }) => {
        const source = readFileSync(path, 'utf8');
        if (!source.includes('import.meta')) return undefined;
        const define = { 'import.meta.url': 'moduleUrl', 'import.meta.dirname': 'moduleFolder' };
        const { code } = await transform(source, { define });
        const location = `
          import { fileURLToPath as toModulePath } from 'node:url';
          const moduleUrl = new URL('${specifier(outdir, path)}', import.meta.url).href;
          const moduleFolder = /* @__PURE__ */ toModulePath(/* @__PURE__ */ new URL('.', moduleUrl));`;
        return { contents: location + code };
      });
    },
  };
}

/** `entries` maps a name in the bundle to a compiled module in `folder`. */
export async function bundle(folder, entries) {
  const outdir = join(folder, 'bundle');
  const entryPoints = Object.fromEntries(Object.entries(entries).map(([name, path]) => [name, join(folder, path)]));
  await build({
    entryPoints,
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    tsconfigRaw: {},
    plugins: [keepLocations(outdir)],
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
