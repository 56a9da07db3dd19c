/** Looks for the uses of a picture in what `drafts` cannot see: the layouts, styles, scripts and data that later nodes read. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from 'brocsmith';
import { usedIn } from '../shared/held-back/mentions.js';
import { heldOrigins } from '../shared/held-back/record.js';

const MAY_NAME_FILES =
  /\.(md|markdown|html?|hbs|handlebars|njk|nunjucks|pug|jade|mustache|ejs|liquid|css|s[ac]ss|less|[cm]?[jt]sx?|json|ya?ml|toml|[ct]sv|xml|svg|webmanifest)$/i;
/** Packages, what builds have written, and hidden files. GitBook keeps the files that pages include in a hidden folder. */
const NOT_READ = /^(node_modules|dist|_site|_book|\.(?!gitbook$).*)$/;

/** Those of `paths` that a file of the project names, other than the files that are or were in the tree. */
export function usedInProject(ctx: Context, paths: readonly string[]): string[] {
  const known = heldOrigins(ctx);
  for (const path of ctx.list('**')) known.add(ctx.origin(path));
  const used = new Set<string>();
  const visit = (folder: string): void => {
    ctx.dependOn(folder || '.');
    for (const item of readdirSync(join(ctx.cwd, folder), { withFileTypes: true })) {
      const [name, file] = [folder + item.name, join(ctx.cwd, folder, item.name)];
      if (NOT_READ.test(item.name) || known.has(name) || ctx.ownFolders.includes(file)) continue;
      if (item.isDirectory()) visit(`${name}/`);
      else if (MAY_NAME_FILES.test(name) && statSync(file, { throwIfNoEntry: false })?.isFile()) {
        ctx.dependOn(name);
        for (const path of usedIn(readFileSync(file, 'utf8'), paths)) used.add(path);
      }
    }
  };
  visit('');
  return [...used];
}
