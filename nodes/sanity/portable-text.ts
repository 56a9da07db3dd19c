/** The toolkit finds the nesting of marks and lists. Writing is done here, as @portabletext/markdown escapes no text. */
import type { Data } from 'brocsmith';
import { escapeInline, escapeStart } from './escape.js';
import { MARKS, type SanitySerializers, type SerializerTools, STYLES, TYPES } from './serializers.js';

export type Toolkit = typeof import('@portabletext/toolkit');

/** The HTML tag of each of Sanity's decorators, and Markdown's delimiter if it has one. */
const DECORATORS = new Map([
  ['strong', ['strong', '**']],
  ['em', ['em', '*']],
  ['code', ['code', '`']],
  ['strike-through', ['del', '~~']],
  ['underline', ['u']],
]);

/** Markdown's delimiters take effect only around words, and in a code span no escape would be read. */
const PLAIN_WORDS = /^[\p{L}\p{N}]([^&<*`~]*[\p{L}\p{N}])?$/u;

function serializerFor<Serializer>(name: string, ...tables: (Record<string, Serializer> | undefined)[]) {
  return tables.find((table) => table && Object.hasOwn(table, name))?.[name];
}

/** Writes Portable Text as Markdown in which text stays text. Each block of text is one line. */
export class MarkdownWriter {
  constructor(
    private readonly toolkit: Toolkit,
    private readonly serializers: SanitySerializers,
    private readonly tools: SerializerTools,
    private readonly warn: (message: string) => void,
  ) {}

  write(value: unknown): string {
    const blocks = [value]
      .flat()
      .filter((block) => block !== null)
      .map((block) =>
        typeof block === 'object' ? block : { _type: 'block', children: [{ _type: 'span', text: String(block) }] },
      );
    const nested: Data[] = this.toolkit.nestLists(blocks as { _type: string }[], 'direct');
    return nested
      .map((node) => (node._type === '@list' ? this.#list(node) : this.#block(node)))
      .filter((text) => text.trim() !== '')
      .join('\n\n');
  }

  #list({ listItem, children }: Data): string {
    const lines: string[] = [];
    let count = 0;
    let indent = '';
    for (const item of children as Data[]) {
      if (item._type === '@list') {
        lines.push(this.#list(item).replace(/^/gm, indent));
        continue;
      }
      const marker = listItem === 'number' ? `${++count}. ` : '- ';
      indent = ' '.repeat(marker.length);
      // An empty item would underline the one above it, and a lone tag would swallow the items below.
      const text = this.#block(item).replace(/^(<[^<>]*>)?\s*$/, '$1&#32;');
      lines.push(marker + text.replaceAll('\n', `\n${indent}`));
    }
    return lines.join('\n');
  }

  /** A schema may give its text blocks any name, so they are told by their spans, unless a serializer has that name. */
  #isText({ _type: type, children }: Data): boolean {
    if (type === 'block') return true;
    if (serializerFor(type, this.serializers.types, TYPES) || !Array.isArray(children)) return false;
    return children.some((child) => child?._type === 'span') && children.every((child) => child?._type);
  }

  #block(node: Data): string {
    if (!this.#isText(node)) return this.#object(node, false);
    const children = escapeStart(this.#inline(this.toolkit.buildMarksTree(node as never))).trimEnd();
    if (children === '') return '';
    const style = node.style ?? 'normal';
    const serializer = serializerFor(style, this.serializers.styles, STYLES);
    if (!serializer) this.warn(`The style "${style}" is written as a paragraph. Add it to serializers.styles.`);
    return serializer ? serializer({ ...this.tools, node, children }) : children;
  }

  #inline(nodes: readonly Data[]): string {
    let written = '';
    // Neighbouring pieces are escaped together, as what is harmless in each may not be in both.
    let text = '';
    const flush = (): void => {
      written += text.split(/\r?\n/).map(escapeInline).join('<br>');
      text = '';
    };
    for (const node of nodes) {
      if (node._type === '@text') text += node.text;
      else {
        flush();
        written += node._type === '@span' ? this.#mark(node, written) : this.#object(node, true);
      }
    }
    flush();
    return written;
  }

  #mark({ markType, markDef, children: nodes }: Data, before: string): string {
    const children = this.#inline(nodes);
    if (children === '') return '';
    const serializer = serializerFor(markType, this.serializers.marks, MARKS);
    if (serializer) return serializer({ ...this.tools, mark: markDef ?? { _type: markType }, children });
    const [tag, delimiter] = DECORATORS.get(markType) ?? [];
    if (!tag) {
      this.warn(`The mark "${markType}" is written as plain text. Add it to serializers.marks.`);
      return children;
    }
    const delimits = delimiter && PLAIN_WORDS.test(children) && !/[*~`]/.test(before.at(-1) ?? '');
    return delimits ? delimiter + children + delimiter : `<${tag}>${children}</${tag}>`;
  }

  #object(node: Data, isInline: boolean): string {
    // A span without text.
    if (node._type === 'span') return '';
    const serializer = serializerFor(node._type, this.serializers.types, TYPES);
    if (!serializer) this.warn(`A block of the type "${node._type}" is left out. Add it to serializers.types.`);
    return String(serializer?.({ ...this.tools, node, isInline }) ?? '');
  }
}
