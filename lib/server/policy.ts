import { decodeHTMLAttribute } from 'entities/decode';
import { html } from './markup.js';

const META = /<!--.*?-->|<(script|textarea|title)\b.*?<\/\1|<meta\s(?:"[^"]*"|'[^']*'|[^'">])*>/gis;
const ATTRIBUTE = /([^\s"'<>/=]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]*))/g;
const POLICY = /content-security-policy/i;

function widened(policy: string, path: string): string {
  const directives = policy.split(';').map((directive) => directive.trim().split(/\s+/));
  const named = (name: string): string[] | undefined => directives.find(([first]) => first?.toLowerCase() === name);
  const inForce = named('connect-src') ?? named('default-src');
  if (!inForce) return policy;
  // Behind a proxy only the browser knows the host.
  const ours = ['ws', 'wss', 'http', 'https'].map((scheme) => `${scheme}://*:*${path}`);
  const theirs = inForce.slice(1).filter((source) => source.toLowerCase() !== "'none'");
  const others = directives.filter((directive) => directive[0] && directive !== named('connect-src'));
  return [...others, ['connect-src', ...theirs, ...ours]].map((directive) => directive.join(' ')).join('; ');
}

/** Lets a page with a content security policy connect to `path`. For all else the policy holds, as it will when published. */
export function allowConnection(page: string, path: string): string {
  if (!POLICY.test(page)) return page;
  return page.replace(META, (tag) => {
    if (!/^<meta/i.test(tag) || !/\shttp-equiv\s*=\s*["']?content-security-policy["'\s/>]/i.test(tag)) return tag;
    return tag.replace(ATTRIBUTE, (attribute, name: string, double?: string, single?: string, bare = '') => {
      if (name.toLowerCase() !== 'content') return attribute;
      return html`content="${widened(decodeHTMLAttribute(double ?? single ?? bare), path)}"`.text;
    });
  });
}
