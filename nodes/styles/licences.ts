/** Lightning CSS keeps a licence comment only at the very top, so all are taken out before it and put there after it. */
import { cssComments } from './css-scan.js';
import type { Compiled } from './source-map.js';

const LICENCE = /^\/\*!|@(license|preserve)\b/;

/** The licence comments of `css`, each once, and a text of the same length in which Lightning CSS sees none. */
export function takeLicences(css: string): { css: string; licences: string[] } {
  if (!/\/\*!|@(license|preserve)\b/.test(css)) return { css, licences: [] };
  const licences = new Set<string>();
  let [rest, end] = ['', 0];
  for (const { 0: comment, index } of cssComments(css)) {
    if (!LICENCE.test(comment)) continue;
    licences.add(comment);
    if (comment[2] === '!') [rest, end] = [`${rest}${css.slice(end, index)}/* `, index + 3];
  }
  return { css: rest + css.slice(end), licences: [...licences] };
}

export function withLicences({ css, map }: Compiled, licences: readonly string[]): Compiled {
  const head = licences.map((comment) => `${comment}\n`).join('');
  return {
    css: head + css,
    map: map && { ...map, mappings: head.replace(/[^\n]/g, '').replaceAll('\n', ';') + map.mappings },
  };
}
