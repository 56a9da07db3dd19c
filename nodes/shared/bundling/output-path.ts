import { posix } from 'node:path';
import { refuse } from 'brocsmith';

/** The checked value of an option that is a path in the output. A leading slash means the output's root. */
export function outputPath(node: string, option: string, typed: string): string {
  const path = posix.normalize(`./${typed.replaceAll('\\', '/')}`);
  if (path.split('/')[0] === '..')
    refuse(node, `The option "${option}" must lie inside the output, unlike "${typed}".`);
  return path;
}
