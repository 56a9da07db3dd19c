import { escapeHtml } from '../html/index.js';

export const XML_DECLARATION = '<?xml version="1.0" encoding="utf-8"?>';

/** XML has no way to write these, not even as entities. */
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const escapeXml = (text: string): string => escapeHtml(text.replace(FORBIDDEN, ''));

type Attributes = Record<string, string | undefined>;

function startOf(name: string, attributes: Attributes): string {
  let tag = `<${name}`;
  for (const [key, value] of Object.entries(attributes))
    if (value !== undefined) tag += ` ${key}="${escapeXml(value)}"`;
  return tag;
}

/** An element around text; nothing if there is no text to give. */
export const leaf = (name: string, text: string | undefined, attributes: Attributes = {}): string =>
  text === undefined ? '' : `${startOf(name, attributes)}>${escapeXml(text)}</${name}>`;

/** An element with attributes alone. */
export const empty = (name: string, attributes: Attributes): string => `${startOf(name, attributes)}/>`;

/** An element around others, each on a line of its own. */
export const parent = (name: string, children: readonly string[], attributes: Attributes = {}): string =>
  [`${startOf(name, attributes)}>`, ...children.filter(Boolean), `</${name}>`].join('\n');
