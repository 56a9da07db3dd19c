import { type Data, type OptionsOf, option } from 'brocsmith';
import { withUnixLines } from '../shared/text/lines.js';
import { escapeHtml, escapeText, holdsTemplateTag, isSafeLink } from './escape.js';

/** What every serializer is given. */
export interface SerializerTools {
  /** Makes a value from the CMS safe as text, or in an attribute with double quotes. */
  escape(text: unknown): string;
  /** The URL of an image, with its crop. */
  imageUrl(image: Data): string;
}

export const SERIALIZERS = {
  /** By the `_type` of a block or an inline object. */
  types: option<Record<string, (props: SerializerTools & { node: Data; isInline: boolean }) => string>>('object'),
  /** By the name of a decorator or the `_type` of an annotation. `children` is escaped already. */
  marks: option<Record<string, (props: SerializerTools & { mark: Data; children: string }) => string>>('object'),
  /** By the `style` of a block of text, such as `h2`. `children` is escaped already. */
  styles: option<Record<string, (props: SerializerTools & { node: Data; children: string }) => string>>('object'),
} as const;

/** Functions that turn parts of Portable Text into Markdown or HTML. What they return is trusted. */
export interface SanitySerializers extends OptionsOf<typeof SERIALIZERS> {}

function codeBlock(code: string, language: string): string {
  if (holdsTemplateTag(code))
    return `<pre><code${language && ` class="language-${language}"`}>${escapeHtml(`${code}\n`)}</code></pre>`;
  const longest = (code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${code}\n${fence}`;
}

export const TYPES: Required<SanitySerializers>['types'] = {
  code({ node, isInline }) {
    const code = withUnixLines(String(node.code ?? ''));
    if (isInline) return `<code>${escapeText(code)}</code>`;
    return codeBlock(code, /^[\w+#.-]+$/.test(node.language ?? '') ? node.language : '');
  },
  // An image that is still being uploaded has no asset.
  mainImage: ({ node, imageUrl }) => (node.asset ? encodeURI(imageUrl(node)) : ''),
  image({ node, imageUrl }) {
    if (!node.asset) return '';
    const id = node.imageId ? ` id="${escapeHtml(node.imageId)}"` : '';
    return `<img src="${escapeHtml(imageUrl(node))}" alt="${escapeHtml(node.alt)}"${id}>`;
  },
  slug: ({ node }) => escapeText(node.current),
};

export const MARKS: Required<SanitySerializers>['marks'] = {
  link({ mark, children }) {
    if (!isSafeLink(mark.href)) return children;
    const target = mark.isExternal ? ' target="_blank" rel="noopener noreferrer"' : '';
    return `<a href="${escapeHtml(mark.href.trim())}"${target}>${children}</a>`;
  },
};

export const STYLES: Required<SanitySerializers>['styles'] = {
  normal: ({ children }) => children,
  blockquote: ({ children }) => `> ${children}`,
  ...Object.fromEntries(
    [1, 2, 3, 4, 5, 6].map((level) => [
      `h${level}`,
      ({ children }: { children: string }) => `${'#'.repeat(level)} ${children}`,
    ]),
  ),
};
