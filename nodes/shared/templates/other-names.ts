/** What the layouts of Jekyll and Eleventy call the parts of a page. Each name counts only where nothing else has it. */
import type { Context, Page } from 'brocsmith';
import { isPageValue } from '../site/pages.js';
import { type Source, Variables } from './variables.js';

/** `shared`, and beneath it `page`, as in `page.title`. */
export function withPage(shared: Source, fields: Variables, ctx: Context): Source {
  return {
    id: shared.id,
    own(name) {
      const value = shared.own(name);
      return value === undefined && name === 'page' ? ctx.page((fields.get('file') as Page['file']).path) : value;
    },
    ownNames: () => shared.ownNames(),
  };
}

/** The member `name` of a value that lacks it: `post.data` is the post, and `post.content` its body. */
export function memberByOtherName(value: unknown, name: unknown): unknown {
  if (name !== 'data' && name !== 'content' && name !== 'templateContent') return undefined;
  if (Variables.behind(value) || !isPageValue(value)) return undefined;
  return name === 'data' ? value : value.contents;
}
