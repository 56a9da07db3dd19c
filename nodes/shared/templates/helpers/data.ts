import type { Data } from 'brocsmith';
import { renderMarkdown } from '../../markdown/fragment.js';
import { isRecord } from '../../reading/key-path.js';
import { type Helper, Html } from '../engine.js';
import { json } from './formatting.js';

const lowered = (value: unknown): string => String(value).toLowerCase();

/** The items that `selections` names, in the order of the list: by `id`, or else by `title` in any letter case. */
export const getSelections: Helper = (_, list, selections) => {
  const items: unknown[] = Array.isArray(list) ? list : isRecord(list) ? Object.values(list) : [];
  const records = items.filter(isRecord);
  const wanted = [selections ?? []].flat().map(String);
  const ids = new Set(records.flatMap(({ id }) => (id === undefined || id === null ? [] : [String(id)])));
  const byId = new Set(wanted.filter((name) => ids.has(name)));
  const byTitle = new Set(wanted.filter((name) => !ids.has(name)).map(lowered));
  return records.filter(
    ({ id, title }) => byId.has(String(id)) || (title !== undefined && byTitle.has(lowered(title))),
  );
};

/** The keys of an object. */
export const keys: Helper = (_, value) => (typeof value === 'object' && value !== null ? Object.keys(value) : []);

/** A value as JSON, to look at or to hand to a script. */
export const dump: Helper = (rendering, value, indent = 0) => json(rendering, value, indent);

/** Markdown as HTML. With `inline=true` there is no paragraph around it. */
export const markdown: Helper = ({ ctx, variables }, text, named = {}) => {
  const labels = (): Data | undefined =>
    (ctx.data.data?.strings ?? ctx.data.strings)?.[String(variables.get('lang'))]?.markdown;
  const warn = (message: string): void => ctx.warn(message);
  return new Html(renderMarkdown(String(text ?? ''), { inline: Boolean(named.inline), labels, warn }));
};

/** The name that published Nunjucks components use for `markdown`. */
export const mdToHTML: Helper = markdown;
