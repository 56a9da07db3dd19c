import type { Arguments } from './call.js';

const QUOTED = String.raw`"(?:[^"\\]|\\[^])*"|'[^']*'|\x60[^\x60]*\x60`;
const ARGUMENT = new RegExp(String.raw`(?:([\w:@-]+)\s*=\s*)?(${QUOTED}|[^\s"']\S*)`, 'g');

/** The source of an expression for what a tag holds. Its end is not looked for within quotes. */
export const insideTag = (end: string): string =>
  String.raw`(?:"(?:[^"\\]|\\[^]){0,5000}"|(?!${end}|\{[{%])[^"]){0,5000}?`;

function unquoted(value: string): string {
  if (!/^(["'`])[\s\S]*\1$/.test(value)) return value;
  return value.startsWith('"') ? value.slice(1, -1).replace(/\\(["\\])/g, '$1') : value.slice(1, -1);
}

/** Reads `a "b c" key=value`, as Hugo and Liquid have it. */
export function readArguments(text: string): { args: Arguments; unnamed: string[] } {
  const named: [string, string][] = [];
  const unnamed: string[] = [];
  for (const [, key, value = ''] of text.matchAll(ARGUMENT)) {
    if (key !== undefined) named.push([key, unquoted(value)]);
    else if (value !== ',') unnamed.push(unquoted(value));
  }
  return { args: Object.fromEntries(named), unnamed };
}

/** Reads what the braces of `{#id .class key="value" flag}` hold. */
export function readAttributes(text: string): Arguments {
  const { args, unnamed } = readArguments(text);
  const classes = unnamed.flatMap((word) => (word.startsWith('.') ? word.slice(1).split('.') : []));
  const id = unnamed.findLast((word) => word.startsWith('#'))?.slice(1);
  return {
    ...Object.fromEntries(unnamed.filter((word) => !/^[.#]/.test(word)).map((flag) => [flag, true])),
    ...args,
    ...(classes.length > 0 && { class: [args.class ?? [], classes].flat().join(' ') }),
    ...(id && { id }),
  };
}

/** An argument as text, if it has any. */
export const textIn = (...values: (string | boolean | undefined)[]): string | undefined =>
  values.find((value): value is string => typeof value === 'string' && value !== '');

export const isOn = (value: string | boolean | undefined): boolean =>
  value !== undefined && value !== false && value !== 'false';
