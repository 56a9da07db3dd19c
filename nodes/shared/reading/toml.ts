import { BuildError, type Data, zoneless } from 'brocsmith';
import { lazily } from '../libraries/lazily.js';
import { repairOf } from './repairs.js';

const toml = lazily<typeof import('smol-toml')>('smol-toml');

/** A time of day is no date, so it stays text. */
function plain(value: unknown): unknown {
  if (value instanceof toml().TomlDate) {
    if (value.isTime()) return value.toISOString().replace(/\.000$/, '');
    const date = new Date(value.getTime());
    return value.isLocal() ? zoneless(date) : date;
  }
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(item)]));
}

function reads(text: string): boolean {
  try {
    return Boolean(toml().parse(text));
  } catch {
    return false;
  }
}

/** Reads TOML. `firstLine` is where `text` starts in its file. */
export function parseToml(text: string, firstLine = 1): Data {
  try {
    return plain(toml().parse(text)) as Data;
  } catch (error) {
    if (!(error instanceof toml().TomlError)) throw error;
    const repair = repairOf(text, error.line, reads, false);
    const reason = repair?.advice ?? error.message.replace(/^Invalid TOML document: |\n.*/gs, '');
    throw new BuildError(`The TOML cannot be read: ${reason}.`, {
      line: (repair ?? error).line + firstLine - 1,
      column: repair ? undefined : error.column,
      cause: error,
    });
  }
}
