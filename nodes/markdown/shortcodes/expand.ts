/** Puts what each shortcode gives in the place of its markers, in the HTML that marked has made. */
import { addAttributes, withAttributesBelow } from './add-attributes.js';
import { type Call, MARKER, type PlacedCall } from './call.js';

interface Branch {
  call: Call & Partial<PlacedCall>;
  children: Child[];
}
type Child = string | Branch;

export type RenderCall = (call: Branch['call'], contents: string) => string | Promise<string>;

/** Neighbours of these names are put into a shortcode of that name, unless they are in one. */
const GROUPS = new Map([
  ['tab', 'tabs'],
  ['list:term', 'list:definitions'],
  ['list:definition', 'list:definitions'],
]);
const BLOCK =
  /^\s*<(?:address|article|aside|blockquote|details|div|dl|figure|footer|form|h[1-6]|header|hr|nav|ol|p|pre|section|table|ul)[\s>]/;

function treeOf(html: string, calls: readonly PlacedCall[]): Child[] {
  const open: Branch[] = [{ call: { name: '', args: {} }, children: [] }];
  let from = 0;
  for (const { 0: typed, 1: index, 2: role, 3: space = '', index: at } of html.matchAll(MARKER)) {
    const call = calls[Number(index)];
    if (!call) continue;
    const { children } = open.at(-1) as Branch;
    children.push(html.slice(from, at) + space);
    from = at + typed.length;
    if (role === 'close') {
      const depth = open.findLastIndex((branch) => branch.call === call);
      if (depth > 0) open.length = depth;
      continue;
    }
    const branch = { call, children: [] };
    children.push(branch);
    if (role === 'open' && call.hasBody) open.push(branch);
  }
  open.at(-1)?.children.push(html.slice(from));
  return open[0]?.children ?? [];
}

function grouped(children: readonly Child[], parent: string): Child[] {
  const result: Child[] = [];
  let group: Branch | undefined;
  for (const child of children) {
    if (typeof child === 'string' && group && child.trim() === '') continue;
    const name = typeof child === 'string' ? undefined : GROUPS.get(child.call.name);
    if (typeof child === 'string' || name === undefined || name === parent.replace('code-group', 'tabs')) {
      group = undefined;
      result.push(child);
      continue;
    }
    if (group?.call.name !== name || child.call.args.first === true) {
      group = { call: { name, args: {}, offset: child.call.offset, isBlock: true }, children: [] };
      result.push(group);
    }
    group.children.push(child);
  }
  return result;
}

async function rendered(branch: Branch, render: RenderCall): Promise<string> {
  const children = grouped(branch.children, branch.call.name);
  const parts: string[] = [];
  /** Whether a block took the place of a paragraph, whose end is still to be dropped. */
  let isUnwrapped = false;
  for (const [index, child] of children.entries()) {
    if (typeof child === 'string') {
      if (isUnwrapped && child.trim() !== '') {
        parts.push(/^\s*<\/p>/.test(child) ? child.replace(/^\s*<\/p>\n?/, '') : `<p>${child.trimStart()}`);
        isUnwrapped = false;
      } else parts.push(child);
    } else if (child.call.name === 'attributes:above') {
      const next = children[index + 1];
      if (typeof next === 'string') children[index + 1] = withAttributesBelow(child.call, next);
    } else if (child.call.name.startsWith('attributes:')) {
      addAttributes(child.call, parts);
    } else {
      const html = await render(child.call, await rendered(child, render));
      const isBlock = child.call.isBlock || BLOCK.test(html);
      if (isBlock && parts.at(-1)?.endsWith('<p>')) {
        parts.push((parts.pop() as string).slice(0, -'<p>'.length));
        isUnwrapped = true;
      } else if (isUnwrapped && !isBlock) {
        parts.push('<p>');
        isUnwrapped = false;
      }
      // The line break at the end of a template's file is no part of a sentence.
      parts.push(isBlock ? html.replace(/(?<=[^\n])$/, '\n') : html.replace(/\n$/, ''));
    }
  }
  return parts.join('');
}

export const expand = (html: string, calls: readonly PlacedCall[], render: RenderCall): Promise<string> =>
  rendered({ call: { name: '', args: {} }, children: treeOf(html, calls) }, render);
