import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { sanity } from 'brocsmith/nodes';
import { evaluate, parse } from 'groq-js';
import { afterTest } from './project.js';

export function reply(response, status, body) {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

/** Sanity's query endpoint on loopback, answering with groq-js. */
export class Cms {
  /** What was asked: `{ path, query, perspective, authorization }`. */
  requests = [];
  /** Each takes the place of one answer, and is called with the response and a function that answers as usual. */
  faults = [];
  #server = createServer((request, response) => this.#handle(request, response));

  /** `documents` is a list, or a function from a dataset's name to one. */
  constructor(documents) {
    this.documents = documents;
  }

  /** A server that is closed after the test. */
  static async start(documents) {
    const cms = await new Cms(documents).listen();
    afterTest(() => cms.close());
    return cms;
  }

  async listen() {
    await once(this.#server.listen(0, '127.0.0.1').unref(), 'listening');
    this.#server.on('connection', (socket) => socket.unref());
    this.url = `http://127.0.0.1:${this.#server.address().port}`;
    return this;
  }

  close() {
    this.#server.close();
    this.#server.closeAllConnections();
  }

  /** The node for this server. Where it connects comes last, so that no test can send it elsewhere. */
  node(options = {}) {
    const here = { apiHost: this.url, useProjectHostname: false, proxy: false };
    return sanity({ projectId: 'abc123', dataset: 'test', retryDelay: () => 1, ...options, ...here });
  }

  async #handle(request, response) {
    const { pathname: path, searchParams } = new URL(request.url, this.url);
    const inUrl = [...searchParams]
      .filter(([key]) => key[0] === '$')
      .map(([key, text]) => [key.slice(1), JSON.parse(text)]);
    const { query, params } =
      request.method === 'POST'
        ? await json(request)
        : { query: searchParams.get('query'), params: Object.fromEntries(inUrl) };
    const perspective = searchParams.get('perspective');
    this.requests.push({ path, query, perspective, authorization: request.headers.authorization });
    const all = typeof this.documents === 'function' ? this.documents(path.split('/').at(-1)) : this.documents;
    const dataset = all.filter(({ _id }) => perspective !== 'published' || !_id.startsWith('drafts.'));
    const answer = async () => {
      try {
        reply(response, 200, { result: await (await evaluate(parse(query, { params }), { dataset, params })).get() });
      } catch (error) {
        reply(response, 400, { error: { description: error.message } });
      }
    };
    const fault = this.faults.shift();
    await (fault ? fault(response, answer) : answer());
  }
}

/** A block of Portable Text. A child is a text, `[text, ...marks]` or an inline object. */
export function block(children, fields = {}) {
  const spanOf = (child) => (typeof child === 'string' ? [child] : child);
  const spans = [children]
    .flat()
    .map(spanOf)
    .map((child) => (Array.isArray(child) ? { _type: 'span', text: child[0], marks: child.slice(1) } : child));
  return { _type: 'block', style: 'normal', markDefs: [], children: spans, ...fields };
}

export function pageDocument(name, fields = {}) {
  return {
    _id: name,
    _type: 'page',
    discoverable: true,
    isPage: true,
    slug: { current: name },
    title: name,
    ...fields,
  };
}
