/** What an answer is, by its type and its bytes: the name and text of its file, and whether it is what was asked for. */
import { isUtf8 } from 'node:buffer';
import { MIMEType, TextDecoder } from 'node:util';
import { parseDataFile } from '../shared/reading/data-file.js';
import type { Answer } from './answers.js';

const EXTENSIONS = new Map([
  ['json', '.json'],
  ['csv', '.csv'],
  ['tab-separated-values', '.tsv'],
  ['yaml', '.yaml'],
  ['toml', '.toml'],
]);
/** The ending of a program on the server, which says nothing of what that sends. */
const PROGRAM = /\.(php|aspx?|ashx|cgi|jsp)$/i;
const DATA = /\.(json|ya?ml|toml|[ct]sv)$/i;
const WEB_PAGE = /^(?:\s|<!--(?:(?!-->).)*-->|<\?xml[^>]*>)*<(?:!doctype html|html|head|body)[\s>]/is;

const hasExtension = (name: string): boolean => /\.\d*[a-z][a-z\d]*$/i.test(name) && !PROGRAM.test(name);

function typeOf({ type = '' }: Answer): MIMEType | undefined {
  try {
    return new MIMEType(type);
  } catch {
    return undefined;
  }
}

/** `json` for `application/vnd.api+json`, and `yaml` for `text/x-yaml`. */
const formatOf = (answer: Answer): string => typeOf(answer)?.subtype.replace(/^.*\+|^x-/, '') ?? '';

/** `stars.json` for `stars` or `stars.php`, if the answer says that it is JSON. */
export function nameFor(name: string, answer: Answer): string {
  const extension = hasExtension(name) ? undefined : EXTENSIONS.get(formatOf(answer));
  return extension ? name.replace(PROGRAM, '') + extension : name;
}

/** The answer as text, if it names a charset that its bytes need. Otherwise they are read as those of any file. */
export function contentsOf(answer: Answer): string | Buffer {
  const { body } = answer;
  const type = typeOf(answer);
  const charset = type?.params.get('charset');
  // Some servers name a charset for pictures too, and many name their default for a file that is UTF-8.
  const isText = type?.type === 'text' || /^(json|csv|yaml|toml|xml|javascript)$/.test(formatOf(answer));
  const hasMark = /^(efbbbf|fffe|feff)/.test(body.toString('hex', 0, 3));
  if (!charset || !isText || hasMark || (isUtf8(body) && !/^(utf-16|iso-2022)/i.test(charset))) return body;
  try {
    // Unless it streams, Node 20 reads Windows-1252 as Latin-1.
    return new TextDecoder(charset, { fatal: true }).decode(body, { stream: true });
  } catch {
    return body;
  }
}

function textOf(answer: Answer): string {
  const contents = contentsOf(answer);
  if (typeof contents === 'string') return contents;
  const mark = contents.toString('hex', 0, 2);
  return new TextDecoder(mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8').decode(contents);
}

function parses(path: string, text: string): boolean {
  try {
    parseDataFile(path, text);
    return true;
  } catch {
    return false;
  }
}

/** Without a stated length, an answer ends when the connection does, so only the one before can show that it broke off. */
function isCutOff({ body, isOpenEnded }: Answer, last: Answer | undefined): boolean {
  if (!isOpenEnded || !last) return false;
  const isStart = body.length < last.body.length && body.equals(last.body.subarray(0, body.length));
  return isStart || (last.body.at(-1) === 10 && body.at(-1) !== 10);
}

/** Why `answer` must not become the file `path`, nor take the place of `last`. Nothing if it may. */
export function faultOf(answer: Answer, last: Answer | undefined, path: string): string | undefined {
  const text = textOf(answer);
  if (text.trim() === '') return 'The answer is empty.';
  const isPage = (each: Answer, start: string): boolean =>
    WEB_PAGE.test(start.slice(0, 2000)) || (DATA.test(path) && formatOf(each) === 'html' && /^\s*</.test(start));
  if (isPage(answer, text)) {
    if (answer.isSignIn) return 'It redirects to a page for signing in.';
    const mayBePage = hasExtension(path) ? /\.x?html?$/i.test(path) : !last || isPage(last, textOf(last));
    if (!mayBePage && (DATA.test(path) || formatOf(answer) !== 'plain')) return 'The answer is a web page.';
  }
  if (/\.json$/i.test(path)) return text.includes('\0') || parses(path, text) ? undefined : 'The answer is not JSON.';
  if (isCutOff(answer, last)) return 'The answer breaks off.';
  // A first answer goes on to the node that reads it, which has its own limits and names the line.
  const isBroken = /\.(ya?ml|toml)$/i.test(path) && last && !parses(path, text) && parses(path, textOf(last));
  return isBroken ? 'The answer has a syntax error.' : undefined;
}
