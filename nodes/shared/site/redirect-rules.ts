/** The `_redirects` file that Netlify, Cloudflare Pages and GitLab Pages read. The server has the same in lib/server/. */

/** Where a rule sends a request. */
export interface Redirect {
  /** A path from the root of the host, or a full URL. */
  to: string;
  /** From 300 to 399 the visitor is sent on. With any other, the file at `to` is the answer. */
  status: number;
  /** Whether the rule holds even where a file has the requested path. */
  force: boolean;
}

interface Rule extends Redirect {
  position: number;
  /** The parts of the path. The last one is only the start of a part if the rule has a splat. */
  names: string[];
  hasSplat: boolean;
  /** The parameters that the query must have, each with its value or a placeholder. */
  parameters: string[][];
}

/** The source, the parameters, the destination and the status. A rule that asks for a country or a role does not match. */
const RULE = /^(\/\S*)((?: [^\s=/]+=\S*)*) ((?:\/|https?:\/\/)\S*)(?: (\d{3})(!?))?(?: #.*)?$/;

/** One spelling for all ways to escape a name. */
function decoded(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

const namesOf = (path: string): string[] => path.split('/').filter(Boolean);
const keyOf = (names: readonly string[]): string => names.map(decoded).join('/');

function ruleIn(line: string, position: number): Rule | undefined {
  const [, from, parameters = '', to, status = '301', force] = RULE.exec(line.trim().replace(/\s+/g, ' ')) ?? [];
  if (from === undefined || to === undefined) return undefined;
  const hasSplat = from.endsWith('*');
  const names = hasSplat ? from.slice(1, -1).split('/') : namesOf(from);
  const pairs = parameters.match(/\S+/g)?.map((pair) => pair.split('=')) ?? [];
  return { position, names, hasSplat, parameters: pairs, to, status: Number(status), force: force === '!' };
}

function applied(rule: Rule, names: readonly string[], query: URLSearchParams): Redirect | undefined {
  const values = new Map<string, string>();
  const fits = (wanted = '', given: string | undefined): boolean => {
    if (given !== undefined && wanted.startsWith(':')) values.set(wanted, given);
    return given !== undefined && (wanted.startsWith(':') || decoded(wanted) === decoded(given));
  };
  const whole = rule.hasSplat ? rule.names.slice(0, -1) : rule.names;
  if (!whole.every((name, at) => fits(name, names[at] || undefined))) return undefined;
  const rest = names.slice(whole.length).join('/');
  const start = rule.hasSplat ? (rule.names.at(-1) as string) : undefined;
  if (start === undefined ? rest !== '' : !rest.startsWith(start)) return undefined;
  if (start !== undefined) values.set(':splat', rest.slice(start.length));
  for (const [name = '', wanted] of rule.parameters)
    if (!query.has(name) || !fits(wanted, encodeURIComponent(query.get(name) as string))) return undefined;
  return { to: rule.to.replace(/:\w+/g, (name) => values.get(name) ?? name), status: rule.status, force: rule.force };
}

/**
 * Reads the text of a `_redirects` file. The result takes a URL from the root of the host, such as `/old/?id=1`, and gives
 * the first rule that matches it. A final slash makes no difference. Lines that are no rule are skipped, as hosts do.
 */
export function redirectRules(text: string): (url: string) => Redirect | undefined {
  // Most rules name one path, and a site may have thousands, so those are looked up.
  const byPath = new Map<string, Rule>();
  const patterns: Rule[] = [];
  for (const rule of text.split(/\r\n?|\n/).map(ruleIn)) {
    if (!rule) continue;
    if (rule.hasSplat || rule.parameters.length > 0 || rule.names.some((name) => name.startsWith(':')))
      patterns.push(rule);
    else if (!byPath.has(keyOf(rule.names))) byPath.set(keyOf(rule.names), rule);
  }
  return (url) => {
    const [, path = '', search] = /^([^?#]*)(\?[^#]*)?/.exec(url) as string[];
    const [names, query] = [namesOf(path), new URLSearchParams(search)];
    const exact = byPath.get(keyOf(names));
    // A splat keeps the final slash.
    if (path.endsWith('/') && names.length > 0) names.push('');
    for (const rule of patterns) {
      if (exact && rule.position > exact.position) break;
      const found = applied(rule, names, query);
      if (found) return found;
    }
    return exact && { to: exact.to, status: exact.status, force: exact.force };
  };
}
