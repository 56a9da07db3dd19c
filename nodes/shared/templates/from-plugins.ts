/** Tells whoever comes from Metalsmith's plugins for templates what to write here. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { BuildError, didYouMean, type Input, metal, refuse, source } from 'brocsmith';

/** The advice for a project that has its layouts where metalsmith-templates looks for them. */
export function folderHint(cwd: string): string {
  const has = (folder: string): boolean => existsSync(join(cwd, folder));
  return !has('layouts') && has('templates') ? " For the layouts in templates/, write directory: 'templates'." : '';
}

/** The folder of layouts when none is named. The builder may work in another folder than this process, so it has the last word. */
export function usualFolder(): Input {
  if (!folderHint(process.cwd())) return 'layouts';
  return metal(
    source('layouts', { optional: true }),
    (_files, ctx) => {
      ctx.dependOn('layouts');
      if (!existsSync(join(ctx.cwd, 'layouts')))
        throw new BuildError(`The folder "layouts" does not exist.${folderHint(ctx.cwd)}`);
    },
    { name: 'layouts', cacheKey: {} },
  );
}

/** Throws for a plugin's option that is not among the `known` ones. `more` is further advice, to save a second attempt. */
export function refusePluginOptions(node: string, options: object, known: object, more = ''): void {
  const unknown = Object.entries(Object(options)).filter(([name]) => !Object.hasOwn(known, name));
  const [, transform] = unknown.find(([name]) => name === 'transform') ?? [];
  if (transform !== undefined) {
    const line = typeof transform === 'string' ? `engine: '${transform.replace(/^jstransformer-/, '')}'` : '"engine"';
    refuse(node, `There is no option "transform". In its place, write ${line}.${more}`);
  }
  const names = unknown
    .filter(([name, value]) => Object(value) === value && !didYouMean(name, Object.keys(known)))
    .map(([name]) => name);
  if (names.length > 0)
    refuse(
      node,
      `There is no option "${names[0]}". To give it to templates, write locals: { ${names.join(', ')} }.${more}`,
    );
}
