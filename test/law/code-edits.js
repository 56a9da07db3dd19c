/**
 * The ways in which code can change. Each gives a value to a node, through the expression `use` and the line `head`.
 * `files(value, isOdd)` is the state that gives `value`: a text, `null` for no file, or `{ link }`. `isOdd` alternates.
 * Where a way is about resolution, the texts stay the same and only `isOdd` decides, so `gives` says what comes out.
 * `node` marks those that Node itself understands.
 */
const esm = (value) => `export default ${JSON.stringify(value)};\n`;
const json = JSON.stringify;
const side = (_value, isOdd) => (isOdd ? 'odd' : 'even');
const both = (folder, ending) => ({ [`${folder}/odd${ending}`]: esm('odd'), [`${folder}/even${ending}`]: esm('even') });

const imported = (name, specifier, way) => [name, { head: `import ${name} from '${specifier}';`, use: name, ...way }];

export const WAYS = Object.fromEntries([
  imported('plain', './plain.mjs', { node: true, files: (value) => ({ 'plain.mjs': esm(value) }) }),
  imported('aliased', '@/aliased', { files: (value) => ({ 'lib/aliased.tsx': esm(value) }) }),
  imported('steered', '@steered', {
    gives: side,
    files: (...state) => ({
      ...both('steered', '.ts'),
      'tsconfig.json': '{ "extends": "./config/base" } // With a comment.',
      'config/base.json': json({
        compilerOptions: { paths: { '@/*': ['../lib/*'], '@steered': [`../steered/${side(...state)}.ts`] } },
      }),
    }),
  }),
  imported('subpath', '#subpath', {
    node: true,
    gives: side,
    files: (...state) => ({
      ...both('subpath', '.mjs'),
      'package.json': json({ imports: { '#subpath': `./subpath/${side(...state)}.mjs`, '#in/*': './in/*.mjs' } }),
    }),
  }),
  imported('inner', '#in/inner', { node: true, files: (value) => ({ 'in/inner.mjs': esm(value) }) }),
  imported('workspace', 'workspace', {
    node: true,
    files: (value) => ({
      'node_modules/workspace': { link: '../packages/workspace' },
      'packages/workspace/package.json': json({ name: 'workspace', type: 'module', main: 'main.js' }),
      'packages/workspace/main.js': "export { default } from './deep.js';",
      'packages/workspace/deep.js': esm(value),
    }),
  }),
  imported('exported', 'exported/part', {
    node: true,
    gives: side,
    files: (...state) => ({
      ...both('packages/exported', '.mjs'),
      'node_modules/exported': { link: '../packages/exported' },
      'packages/exported/package.json': json({ exports: { './part': { import: `./${side(...state)}.mjs` } } }),
    }),
  }),
  imported('linked', './linked.mjs', {
    node: true,
    gives: side,
    files: (...state) => ({ ...both('linked', '.mjs'), 'linked.mjs': { link: `linked/${side(...state)}.mjs` } }),
  }),
  imported('current', './current/index.mjs', {
    node: true,
    gives: side,
    files: (...state) => ({
      ...Object.fromEntries(
        ['odd', 'even'].flatMap((name) => [
          [`releases/${name}/index.mjs`, "export { default } from './value.mjs';"],
          [`releases/${name}/value.mjs`, esm(name)],
        ]),
      ),
      current: { link: `releases/${side(...state)}` },
    }),
  }),
  imported('shadowed', './shadowed', {
    gives: side,
    files: (_value, isOdd) => ({ 'shadowed/index.ts': esm('even'), 'shadowed.ts': isOdd ? esm('odd') : null }),
  }),
  imported('data', './data.json', { files: (value) => ({ 'data.json': json(value) }) }),
  [
    'glob',
    {
      use: `(await (async (name) => import(\`./glob/\${name}.mjs\`))('any').catch(() => ({ default: 'even' }))).default`,
      gives: side,
      files: (_value, isOdd) => ({ 'glob/other.mjs': esm(0), 'glob/any.mjs': isOdd ? esm('odd') : null }),
    },
  ],
  [
    'computed',
    {
      node: true,
      use: "(await import(new URL(['.', 'computed.mjs'].join('/'), import.meta.url).href)).default",
      files: (value) => ({ 'computed.mjs': "export { default } from './far.mjs';", 'far.mjs': esm(value) }),
    },
  ],
  imported('required', './common/index.cjs', {
    node: true,
    files: (value) => ({
      'common/index.cjs': "module.exports = require(require('path').join(__dirname, 'value'));",
      'common/value.json': json(value),
    }),
  }),
  imported('requiredLink', './common/link.cjs', {
    node: true,
    gives: side,
    files: (...state) => ({
      'common/link.cjs': "module.exports = require('./side.json');",
      'common/odd.json': '"odd"',
      'common/even.json': '"even"',
      'common/side.json': { link: `${side(...state)}.json` },
    }),
  }),
  [
    'read',
    {
      head: "import { readFileSync } from 'node:fs';",
      use: "readFileSync('read.txt', 'utf8')",
      files: (value) => ({ 'read.txt': value }),
    },
  ],
  [
    'listed',
    {
      head: "import fs from 'node:fs/promises';",
      use: "(await fs.readdir('listed')).at(-1)",
      gives: side,
      files: (_value, isOdd) => ({ 'listed/even': '', 'listed/odd': isOdd ? '' : null }),
    },
  ],
  // Each build is started with it.
  ['variable', { use: 'process.env.LAW_VALUE', files: () => ({}) }],
  // These three are behind the module of an `each`.
  ['taskRead', { node: true, files: (value) => ({ 'tasks/read.txt': value }) }],
  ['task', { node: true, files: (value) => ({ 'tasks/word.ts': esm(value) }) }],
  [
    'taskShadow',
    {
      node: true,
      gives: side,
      files: (_value, isOdd) => ({ 'tasks/side/index.ts': esm('even'), 'tasks/side.ts': isOdd ? esm('odd') : null }),
    },
  ],
]);

/** The folders that hold the values once more, each made with another kind of key. */
export const COPIES = ['keyless', 'piped', 'made'];

/**
 * A module whose first node writes the value of each way to a file of its name, and says when it runs. It keeps them
 * where they cannot be read, so that only the snapshot of the code can make it run. The others make `COPIES`.
 */
export function siteWith(names) {
  const ways = names.filter((name) => WAYS[name].use);
  return `import { metal } from 'brocsmith';
    ${ways.map((name) => WAYS[name].head ?? '').join('\n')}
    const values = { ${ways.map((name) => `${name}: ${WAYS[name].use}`).join(', ')} };
    const hidden = new WeakMap([[Object, values]]);
    const made = metal([], () => (console.log('ran'), { ...hidden.get(Object) }), { name: 'values', cacheKey: {} });
    const inFolder = (folder) => Object.fromEntries(Object.keys(values).map((name) => [folder + name, values[name]]));
    const keyless = metal([], () => inFolder('keyless/'));
    const { default: tasks, write } = await import('tasks');
    const piped = metal([], () => {}).pipe(write, inFolder('piped/'));
    const empty = metal([], () => Object.fromEntries(Object.keys(values).map((name) => ['made/' + name, name])));
    const later = metal(empty, (_files, ctx) => ctx.each('**', () => ({ later: { by: 'value' } })), {
      makers: { value: (name) => Buffer.from(values[name]) },
    });
    export default [made, keyless, piped, later, tasks];`;
}

/** The node of the tasks lies in an installed package, so that nothing but its own snapshot can make it run. */
export const TASKS = {
  'node_modules/tasks/package.json': json({ type: 'module', main: 'index.js' }),
  'node_modules/tasks/index.js': `import { metal } from 'brocsmith';
    const empty = metal([], () => ({ task: '', taskShadow: '', taskRead: '' }), { cacheKey: {} });
    export function write(input, files) {
      const hidden = new WeakMap([[Object, files]]);
      return metal(input, () => ({ ...hidden.get(Object) }), { cacheKey: {} });
    }
    export default metal(empty, (_files, ctx) => ctx.each('**', { module: 'tasks/index.ts' }), { cacheKey: {} });`,
  'tasks/index.ts': `import word from './word';
    import side from './side';
    import { readFileSync } from 'node:fs';
    const texts = { task: word, taskShadow: side, taskRead: readFileSync('tasks/read.txt', 'utf8') };
    export default ({ path }: { path: keyof typeof texts }) => ({ text: texts[path] });`,
};
