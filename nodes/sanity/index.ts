import {
  BuildError,
  type Context,
  checkOptions,
  type Data,
  feature,
  metal,
  type Node,
  type OptionsOf,
  option,
  refuse,
} from 'brocsmith';
import { requirePeer } from '../shared/libraries/peer.js';
import { type SanitySerializers, SERIALIZERS } from './serializers.js';

const OPTIONS = {
  /** The id of the Sanity project. */
  projectId: 'string',
  /** The dataset, such as `production`. */
  dataset: 'string',
  /** A token that may read a private dataset. Take it from the environment. */
  token: option<string>('any'),
  /** The date of the API. By default `2025-02-19`. */
  apiVersion: 'string',
  /** A GROQ query for a list of documents. By default `*[discoverable == true]`. It may start with `fn` declarations. */
  query: 'string',
  /** Values for each `$name` in the query. */
  params: 'object',
  /**
   * How types, marks and styles of Portable Text are written, besides the built-in ones. A block of your own `_type` that has
   * spans is rendered as text, unless `types` names it. A link that is not relative, `http`, `https`, `mailto`, `tel`, `sms` or
   * `ftp` is dropped, and its text kept. A code block with a template tag in it is written as HTML in place of a fence, so a
   * highlighter that extends `markdown` does not see it.
   */
  serializers: option<SanitySerializers>('object'),
  /** While serving or watching, the milliseconds between two looks at the CMS. By default 30,000. */
  pollInterval: 'count',
  /** How many documents one request asks for. By default 500. */
  perRequest: 'count',
  /** Accept a query that finds nothing. By default that is an error, as it is also the answer to a missing token. */
  allowEmpty: 'boolean',
  /** For the client: which versions of documents to see. By default `published`. */
  perspective: option<string | string[]>('string', 'strings'),
  /** For the client: go through Sanity's CDN, whose answers may be out of date. Off by default. */
  useCdn: 'boolean',
  /** For the client: where the API is. */
  apiHost: 'string',
  /** For the client: whether the project's id is a part of the host name. */
  useProjectHostname: 'boolean',
  /**
   * The milliseconds that one page of documents may take, new tries included. By default 60,000. Behind a proxy, a connection
   * that drops in the middle of an answer is noticed only then.
   */
  timeout: 'count',
  /** For the client: how often to try again. By default 5. Statuses 429, 502 and 503 and dropped connections are retried. */
  maxRetries: 'count',
  /** For the client: the milliseconds to wait before each new try. */
  retryDelay: option<(attempt: number) => number>('function'),
  /** For the client: the URL of a proxy, or `false` to ignore one in the environment. */
  proxy: ['string', { oneOf: [false] }],
  /** For the client: further headers. */
  headers: option<Record<string, string>>('object'),
  /** For the client: a tag for Sanity's request logs. */
  requestTagPrefix: 'string',
  /** Any other options of @sanity/client. */
  client: 'object',
} as const;

/** The options of {@link sanity}. */
export interface SanityOptions extends OptionsOf<typeof OPTIONS, 'projectId' | 'dataset'> {}

const CLIENT_DEFAULTS = { apiVersion: '2025-02-19', perspective: 'published', useCdn: false, timeout: 60_000 };

async function load(ctx: Context, options: SanityOptions): Promise<void> {
  const { query = '*[discoverable == true]', params = {}, serializers = {}, perRequest = 500, ...rest } = options;
  const { allowEmpty, pollInterval: _, client: further, ...own } = rest;
  const given = Object.entries({ ...further, ...own }).filter(([, value]) => value !== undefined);
  const config = { ...CLIENT_DEFAULTS, ...Object.fromEntries(given) } as Data;
  const purpose = 'the sanity node';
  const { createClient } = requirePeer<typeof import('@sanity/client')>(ctx, '@sanity/client', purpose);
  const images = requirePeer<typeof import('@sanity/image-url')>(ctx, '@sanity/image-url', purpose);
  const toolkit = requirePeer<typeof import('@portabletext/toolkit')>(ctx, '@portabletext/toolkit', purpose);
  const [{ canUseFetch, describeFailure, fetchDocuments }, { store }, { MarkdownWriter }, { escapeText }] =
    await Promise.all([
      import('./fetch.js'),
      import('./documents.js'),
      import('./portable-text.js'),
      import('./escape.js'),
    ]);

  const dataset = `the Sanity dataset ${options.projectId}/${options.dataset}`;
  let documents: Data[];
  try {
    const client = createClient({ fetch: canUseFetch(config.proxy), ...config, timeout: 0 });
    documents = await fetchDocuments(client, {
      query,
      params,
      perRequest,
      timeout: config.timeout,
      signal: ctx.signal,
    });
  } catch (error) {
    ctx.signal.throwIfAborted();
    const secrets = [config.token, config.proxy, ...Object.values(config.headers ?? {})].filter(Boolean).map(String);
    // The client's error is not passed on as the cause, since it may hold the request and so the token.
    throw new BuildError(`Could not read ${dataset}. ${describeFailure(error, secrets)}`);
  }
  if (documents.length === 0 && !allowEmpty) {
    const hint = config.token ? '' : ' A private dataset looks empty without a token.';
    throw new BuildError(
      `The query ${query} finds nothing in ${dataset}.${hint} If that is right, set allowEmpty: true.`,
    );
  }

  const builder = images.createImageUrlBuilder({ clientConfig: config });
  const imageUrl = (image: Data): string => builder.image(image).url();
  const warned = new Set<string>();
  const markdown = (portableText: unknown, { _id }: Data): string =>
    new MarkdownWriter(toolkit, serializers, { escape: escapeText, imageUrl }, (message) => {
      if (!warned.has(message)) ctx.warn(`${message} It is first met in the document ${_id}.`);
      warned.add(message);
    }).write(portableText);
  store(ctx, documents, { markdown, imageUrl });
}

/** The documents of a Sanity dataset as a tree: those with `isPage` as Markdown files, the others under `data`. */
export const sanity = feature('sanity', (options: SanityOptions, ...extra: never[]): Node => {
  if (extra.length > 0) refuse('sanity', "sanity is a source and takes no input: merge([sanity({ … }), 'src']).");
  checkOptions('sanity', options, OPTIONS);
  const { token, serializers = {}, perRequest, pollInterval = 30_000 } = options;
  for (const name of ['projectId', 'dataset'] as const) {
    if (!options[name]) refuse('sanity', `The option "${name}" is missing.`);
  }
  if (token !== undefined && typeof token !== 'string') refuse('sanity', 'The option "token" must be a string.');
  if (perRequest === 0 || perRequest === Infinity)
    refuse('sanity', 'The option "perRequest" must be a whole number from 1 up.');
  checkOptions('sanity (serializers)', serializers, SERIALIZERS);
  for (const [name, serializer] of Object.values(serializers).flatMap((table) => Object.entries(table ?? {}))) {
    if (typeof serializer !== 'function') refuse('sanity', `The serializer "${name}" must be a function.`);
  }
  // A token that was read from a file often ends in a line break.
  const settings = { ...options, token: token?.trim() };
  return metal([], (_files, ctx) => load(ctx, settings), { name: 'sanity', volatile: true, pollInterval });
});
