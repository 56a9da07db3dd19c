/**
 * Text from the CMS is escaped with character references. Braces get named ones: marked turns both `\{` and `&#123;` back
 * into `{`, for a template engine after it to find, whereas `&lbrace;` stays as it is all the way to the browser.
 */
const NAMED: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '{': '&lbrace;',
  '}': '&rbrace;',
};

const reference = (char: string): string => NAMED[char] ?? `&#${char.codePointAt(0)};`;

/** Markup, template tags, line ends, and what GitHub's Markdown would turn into a link. */
const IN_TEXT = /[\\`*_[\]<>&"{}|~#@\n\r\u2028\u2029]|:(?!\s)|(?<=www)\./gi;
/** What would begin a list, a rule or front matter. */
const AT_START = /^[-+=]|[.)](?<=^\d+[.)])(?=\s|$)/;

/** Text for the middle of a line. */
export const escapeInline = (text: string): string => text.replace(IN_TEXT, reference);

/** Escaped text made fit to begin a line. */
export const escapeStart = (escaped: string): string => escaped.trimStart().replace(AT_START, reference);

/** Text for any place in Markdown or HTML, a value in double quotes too. */
export const escapeText = (text: unknown): string => escapeStart(escapeInline(String(text ?? '')));

/** Text for within an HTML tag or block, where Markdown is not read. */
export const escapeHtml = (text: unknown): string => String(text ?? '').replace(/[<>&"{}`\\\n\r]/g, reference);

/** Whether a template engine would see a tag in `code`. In Markdown's own code spans and fences nothing can be escaped. */
export const holdsTemplateTag = (code: string): boolean => /\{[{%#]|[%#]\}|<%|%>/.test(code);

const SAFE_PROTOCOLS = ['http:', 'https:', 'mailto:', 'tel:', 'sms:', 'ftp:'];

/** Whether a link is relative or of a kind that runs nothing. It is parsed as a browser would, past tabs and spaces. */
export function isSafeLink(href: unknown): href is string {
  const base = 'https://site.invalid/';
  if (typeof href !== 'string' || href.trim() === '' || !URL.canParse(href, base)) return false;
  return SAFE_PROTOCOLS.includes(new URL(href, base).protocol);
}
