/** How other tools make the id of a heading, so that links into a site that has moved still hold. */
import { lazily } from '../shared/libraries/lazily.js';

const slugger = lazily<typeof import('github-slugger')>('github-slugger');

interface Rule {
  idOf(text: string): string;
  /** What stands between a repeated id and its number, which counts from 1. */
  separator: string;
}

const github: Rule = { idOf: (text) => slugger().slug(text), separator: '-' };

const RULES = {
  github,
  docusaurus: github,
  hugo: github,
  jekyll: github,
  mdbook: {
    idOf: (text) =>
      text
        .trim()
        .replace(/[^\p{Alphabetic}\p{N}\s_-]/gu, '')
        .replace(/\s/g, '-')
        .replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
    separator: '-',
  },
  mkdocs: {
    idOf: (text) =>
      text
        .normalize('NFKD')
        .replace(/[^\w \t\n-]/g, '')
        .trim()
        .replace(/[\s-]+/g, '-')
        .toLowerCase(),
    separator: '_',
  },
  vitepress: {
    idOf: (text) =>
      text
        .normalize('NFKD')
        .replace(/[\u0300-\u036f]/g, '')
        .split(/[\s!-/:-@[-`{-~“”‘’]+/)
        .filter(Boolean)
        .join('-')
        .replace(/^\d/, '_$&')
        .toLowerCase(),
    separator: '-',
  },
} satisfies Record<string, Rule>;

/** A tool whose ids for headings can be had. */
export type IdRule = keyof typeof RULES;

export const ID_RULES = Object.keys(RULES) as IdRule[];

/** The ids of one page's headings by the rule of `tool`. `taken` are those that the page already has. */
export function idsLike(tool: IdRule, taken: readonly string[]): { next(text: string): string } {
  const { idOf, separator } = RULES[tool];
  // MkDocs numbers a heading without any Latin letter from the first on.
  const given = new Set(tool === 'mkdocs' ? [...taken, ''] : taken);
  const counts = new Map<string, number>();
  return {
    next(text) {
      const base = idOf(text);
      let [id, count] = [base, counts.get(base) ?? 0];
      while (given.has(id)) id = base + separator + ++count;
      counts.set(base, count);
      given.add(id);
      return id;
    },
  };
}
