import { BuildError, type Data } from 'brocsmith';
import { inTime } from '../shared/network/deadline.js';
import { whyFailed } from '../shared/network/failure.js';
import { isRecord } from '../shared/reading/key-path.js';

/** What is needed of Sanity's client. */
export interface Client {
  fetch(query: string, params: Data, options: { signal: AbortSignal }): Promise<unknown>;
}

export interface Request {
  query: string;
  params: Data;
  perRequest: number;
  /** The milliseconds that one page may take, new tries included. 0 for no limit. */
  timeout: number;
  signal: AbortSignal;
}

/**
 * Over node:http the client never settles if a connection drops in the middle of an answer. Over `fetch` it notices
 * and tries again, but knows no proxy.
 */
export function canUseFetch(proxy: unknown): boolean {
  const { HTTP_PROXY, HTTPS_PROXY, http_proxy, https_proxy } = process.env;
  return !(proxy ?? (HTTP_PROXY || HTTPS_PROXY || http_proxy || https_proxy));
}

const isDocument = (item: unknown): item is Data =>
  isRecord(item) && typeof item._id === 'string' && typeof item._type === 'string';

const BLANK = /(?:\s|\/\/.*)*/y;
const TOKEN = /\/\/.*|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|;/g;

/** The length of the `fn` declarations at the start of a query. Each ends in the only `;` that GROQ has outside strings. */
function declarationsIn(query: string): number {
  let end = 0;
  for (const { 0: token, index } of query.matchAll(TOKEN)) {
    if (token !== ';') continue;
    BLANK.lastIndex = end;
    if (!/^fn\s/.test(query.slice(end + (BLANK.exec(query)?.[0].length ?? 0)))) break;
    end = index + 1;
  }
  return end;
}

/** All that the query gives, a page at a time: in the query's order if it sets one, else by `_id`. */
export async function fetchDocuments(client: Client, request: Request): Promise<Data[]> {
  const { query, params, perRequest } = request;
  const start = declarationsIn(query);
  // Declarations cannot stand in brackets. The line end closes a comment at the end of the query.
  const all = `${query.slice(0, start)}(${query.slice(start)}\n)`;
  const list = async (groq: string, own: Data = {}): Promise<unknown[]> => {
    // The client's own timeout covers neither `fetch` nor an answer that is cut off.
    const result = await inTime(request.timeout, request.signal, (signal) =>
      client.fetch(groq, { ...params, ...own }, { signal }),
    );
    if (Array.isArray(result)) return result;
    throw new BuildError('The answer is not a list of documents. The query must be like *[_type == "post"].');
  };
  const documents = new Map<string, Data>();
  const slice = `| order(_id) [0...${perRequest}]`;
  // The first page has no filter on `_id`, which would hide results that lack one.
  let page = await list(`${all} ${slice}`);
  for (;;) {
    if (!page.every(isDocument))
      throw new BuildError('A result has no _id or _type. In a projection, keep both: { _id, _type, title }.');
    for (const document of page) {
      if (documents.has(document._id)) throw new BuildError(`The document ${document._id} came twice.`);
      documents.set(document._id, document);
    }
    if (page.length < perRequest) break;
    page = await list(`${all}[_id > $brocsmithAfter] ${slice}`, { brocsmithAfter: page.at(-1)?._id });
  }
  if (!/\border\s*\(/.test(query)) return [...documents.values()];
  const ranks = new Map((await list(`${all}[]._id`)).map((id, rank) => [id, rank]));
  const rankOf = ({ _id }: Data): number => ranks.get(_id) ?? ranks.size;
  return [...documents.values()].sort((a, b) => rankOf(a) - rankOf(b));
}

const ADVICE = new Map([
  [400, 'Check the query.'],
  [401, 'Check the token.'],
  [403, 'Check that the token may read this dataset.'],
  [404, 'Check projectId and dataset.'],
]);

/** Why a request failed, in words that hold none of the `secrets`. */
export function describeFailure(error: unknown, secrets: readonly string[]): string {
  const { statusCode } = error as Data;
  const status = statusCode ? `HTTP ${statusCode}: ` : '';
  return `${status}${whyFailed(error, secrets)} ${ADVICE.get(statusCode) ?? ''}`.trim();
}
