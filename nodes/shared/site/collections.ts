import { BuildError, type Context, didYouMean, type Page, type Place } from 'brocsmith';

/** The members of a collection: those in `lang`, if it is kept per language. */
export function collectionNamed(ctx: Context, name: string, lang: unknown, place?: Place): Page[] {
  const own = typeof lang === 'string' ? ctx.data.byLanguage?.[lang]?.collections?.[name] : undefined;
  const members = Array.isArray(own) ? own : ctx.data.collections?.[name];
  if (Array.isArray(members)) return members;
  const names = Object.keys(ctx.data.collections ?? {});
  const hint = names.length === 0 ? ' Put .pipe(collections, …) before this node.' : didYouMean(name, names);
  throw new BuildError(`There is no collection "${name}".${hint}`, place);
}
