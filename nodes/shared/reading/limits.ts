import { BuildError, type File, type OptionsOf } from 'brocsmith';

export const YAML_LIMITS = {
  /** How many aliases one file may have. Together they may stand for 1,000 characters each. By default 5,000. */
  maxAliases: 'count',
  /** How deep lists and maps may nest. By default 100. */
  maxNesting: 'count',
} as const;

/** Bounds on YAML, far above real use, so that a broken or hostile file is refused before it takes all memory. */
export interface YamlLimits extends OptionsOf<typeof YAML_LIMITS> {}

export const MAX_PAGE_SIZE = 10_000_000;

export function pastLimit(what: string, option: string, line?: number): BuildError {
  return new BuildError(`${what} If that is meant, raise the option ${option}.`, { line });
}

/** Refuses a page before it is loaded. */
export function checkPageSize({ size }: File, maxPageSize = MAX_PAGE_SIZE): void {
  if (size > maxPageSize)
    throw pastLimit(`The page has ${size} bytes, and the limit is ${maxPageSize}.`, 'maxPageSize');
}
