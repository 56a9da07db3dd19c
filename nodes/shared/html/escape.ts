import { lazily } from '../libraries/lazily.js';

const entities = lazily<typeof import('entities/decode')>('entities/decode');

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** Text that stays text in an element or a quoted attribute, in HTML and in XML. */
export const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (char) => ESCAPES[char] as string);

/** The text that a run of HTML without tags stands for. */
export const decodeText = (html: string): string => (html.includes('&') ? entities().decodeHTML(html) : html);

/** An attribute's value as a browser reads it: `?a=1&copy=2` has no © in it. */
export const decodeAttribute = (html: string): string =>
  html.includes('&') ? entities().decodeHTMLAttribute(html) : html;
