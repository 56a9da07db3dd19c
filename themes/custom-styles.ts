import { type Context, type Input, metal, type Node, source, type TreeReader } from 'brocsmith';
import { styles } from 'brocsmith/nodes';

const [MAIN, CUSTOM] = ['assets/main.css', 'assets/custom.css'];
/** What `styles` leaves at the top of a stylesheet. A browser ignores it further down. */
const REMOTE_IMPORTS = /^(\s*(\/\*!.*?\*\/|@import\s*"[^"]*"[^;]*;))*/s;

function append(ctx: Context, rules: string): void {
  const custom = ctx.inputs.custom as TreeReader;
  const css = custom.files[CUSTOM] ?? '';
  const imports = REMOTE_IMPORTS.exec(css)?.[0] ?? '';
  ctx.write(MAIN, imports + ctx.files[MAIN] + rules + css.slice(imports.length));
  // The fonts and pictures that it names.
  for (const path of custom.list(`!${CUSTOM}`)) ctx.write(path, custom.bytes(path));
}

/** Adds `rules` and then theme/custom.css to the end of the site's stylesheet, after those of the components. */
export function addCustomStyles(input: Input, rules: string): Node {
  const custom = styles(source('theme/custom.css', { optional: true }), { destDir: 'assets', minify: true });
  return metal(input, (_files, ctx) => append(ctx, rules), {
    name: 'custom.css',
    uses: { custom },
    cacheKey: { rules },
  });
}
