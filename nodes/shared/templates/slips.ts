/** Slips in a layout that give no error, only a page that looks wrong. */

import type { Context, File } from 'brocsmith';
import { isMarkdown } from '../markdown/extension.js';
import { lineAt } from '../text/lines.js';
import type { TemplateOptions } from './options.js';
import { engineNamed, extensionOf } from './registry.js';
import type { Template } from './template.js';

interface Slip {
  message: string;
  offset: number;
  /** Whether it shows on a page with this body. */
  shows(body: string, file: File): boolean;
}

export const LIQUID_TAG = /^[ \t]*\{%-?\s*(?:if|unless|for|include|assign|capture|extends|block)\s/m;
export const LIQUID_IN_HANDLEBARS =
  "This template is read as Handlebars, which has no {% %} tags. Set the option engine: 'liquid', or 'nunjucks'.";

const isMarkup = (body: string): boolean => body.startsWith('<');

function slipsIn({ path, text }: Template, { engine, engineOptions }: TemplateOptions): Slip[] {
  const name = typeof engine === 'object' ? undefined : engineNamed(engine ?? extensionOf(path));
  const right = name === 'nunjucks' ? '{{ contents | safe }}' : '{{{contents}}}';
  const escapes = name === 'nunjucks' ? engineOptions?.autoescape !== false : !engineOptions?.noEscape;
  const printsMarkup = /\{\{\{\s*contents|\{\{&|contents\s*\|\s*safe/.test(text);
  const slips: Slip[] = [
    {
      message: `{{contents}} prints the page as escaped text. Write ${right}.`,
      offset: escapes && !printsMarkup ? text.search(/\{\{\s*contents\s*\}\}/) : -1,
      shows: isMarkup,
    },
    {
      message: `The page's body is called "contents", not "content". Write ${right}.`,
      offset: text.includes('contents') ? -1 : text.search(/\{\{\{\s*content\s*\}\}\}|\{\{\s*content\s*\|\s*safe/),
      shows: (body, { meta }) => isMarkup(body) && meta.content === undefined,
    },
    {
      message: 'This HTML layout is wrapped around a page that is still Markdown. Put .pipe(markdown) before layouts.',
      offset: text.search(/^\s*<(!doctype )?html/i),
      shows: (_body, file) => isMarkdown(file.path),
    },
  ];
  if (name === 'handlebars')
    slips.push({ message: LIQUID_IN_HANDLEBARS, offset: text.search(LIQUID_TAG), shows: () => true });
  // Liquid escapes nothing, and knows `content`.
  const known = name === 'liquid' ? slips.slice(2) : name === undefined || name === 'pug' ? [] : slips;
  return known.filter(({ offset }) => offset >= 0);
}

/** Gives the function that warns of the slips in `layout`, as it is wrapped around `body`. */
export function slipWarner(
  ctx: Context,
  layout: Template,
  options: TemplateOptions,
): (body: string, file: File) => void {
  const slips = slipsIn(layout, options);
  const { path, input, text } = layout;
  return (body, file) => {
    for (const { message, offset, shows } of slips) {
      if (shows(body, file)) ctx.warn(message, { path, input, line: lineAt(text, offset) });
    }
  };
}
