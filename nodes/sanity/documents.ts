import { BuildError, type Context, type Data } from 'brocsmith';
import { isRecord } from '../shared/reading/key-path.js';

export interface Converters {
  markdown(portableText: unknown, document: Data): string;
  imageUrl(image: Data): string;
}

const isImage = ({ asset }: Data): boolean => String(asset?._ref ?? asset?._id).startsWith('image-');

/** Inner values go first, so that a serializer finds Markdown and image URLs within its block. */
function convert(value: unknown, document: Data, converters: Converters): unknown {
  if (Array.isArray(value)) return value.map((item) => convert(item, document, converters));
  if (!isRecord(value)) return value;
  const fields = Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, convert(item, document, converters)]),
  );
  if (fields.portableTextBody !== undefined && fields.portableTextBody !== null)
    fields.portableTextBody = converters.markdown(fields.portableTextBody, document);
  if (isImage(fields)) fields.imageURL = converters.imageUrl(fields);
  return fields;
}

function pathOf({ slug }: Data): string {
  const typed = slug?.current ?? slug;
  if (typeof typed !== 'string' || typed.trim() === '') throw new BuildError('It has isPage, but no slug.current.');
  const parts = (typed.trim().replace(/^\/|\/$/g, '') || 'index').split('/');
  if (parts.some((part) => /^\.{0,2}$|[\\:\p{Cc}]/u.test(part)))
    throw new BuildError(`Its slug ${JSON.stringify(typed)} is not a path within the site, such as posts/hello.`);
  return `${parts.join('/')}.md`;
}

/** Writes pages as files, and adds the other documents to `data` by their type. */
export function store(ctx: Context, documents: readonly Data[], converters: Converters): void {
  const byType = new Map<string, Data[]>();
  const owners = new Map<string, string>();
  for (const document of documents) {
    try {
      const fields = convert(document, document, converters) as Data;
      if (!fields.isPage) {
        if (!byType.has(fields._type)) byType.set(fields._type, []);
        byType.get(fields._type)?.push(fields);
        continue;
      }
      const path = pathOf(fields);
      if (owners.has(path)) throw new BuildError(`It has the same slug as ${owners.get(path)}: both would be ${path}.`);
      owners.set(path, fields._id);
      ctx.write(path, fields.portableTextBody ? `${fields.portableTextBody}\n` : '', fields);
    } catch (cause) {
      const reason = cause instanceof BuildError ? cause.reason : (cause as Error).message;
      throw new BuildError(`The document ${document._id} cannot be used. ${reason}`, { cause });
    }
  }
  ctx.data.data = Object.fromEntries(byType);
}
