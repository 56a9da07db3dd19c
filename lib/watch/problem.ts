import { SourceLines } from '../disk/locate.js';
import { BuildError, reasonOf, showPlace } from '../errors/build-error.js';
import type { Problem } from './news.js';

const LINES_AROUND = 3;
const LONGEST_LINE = 240;

export function problemOf(error: unknown, cwd: string): Problem {
  const { node, path, line, createdAt } = error instanceof BuildError ? error : ({} as Partial<BuildError>);
  const lines = (path !== undefined && line !== undefined && new SourceLines(cwd).of(path)) || [];
  const first = Math.max(1, (line ?? 0) - LINES_AROUND);
  const excerpt = lines.slice(first - 1, (line ?? 0) + LINES_AROUND).map((text, index) => ({
    number: first + index,
    text: text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text,
    marked: first + index === line,
  }));
  while (excerpt.at(-1)?.text === '' && !excerpt.at(-1)?.marked) excerpt.pop();
  return {
    title: node === undefined ? 'The build failed' : `${node} failed`,
    reason: reasonOf(error),
    place: showPlace({ path, line }),
    createdAt,
    excerpt,
  };
}
