/** What freezing does not protect. Their methods that write are covered by ones that say why they cannot. */

export const READ_ONLY_HINT =
  'Metadata and data are read-only here, since other files share them. Change a copy: plainCopy(value), or new Date(date).';

function refusing(names: readonly string[]): PropertyDescriptorMap {
  const refuse = (name: string) => (): never => {
    throw new Error(`${name}() would change a value that is read-only.\n${READ_ONLY_HINT}`);
  };
  return Object.fromEntries(names.map((name) => [name, { value: refuse(name) }]));
}

const OF_DATE = refusing(Object.getOwnPropertyNames(Date.prototype).filter((name) => name.startsWith('set')));
const OF_MAP = refusing(['set', 'delete', 'clear']);
const OF_SET = refusing(['add', 'delete', 'clear']);

/** Makes a date, a map or a set read-only. It stays what it is to `instanceof`, to comparing and to copying. */
export function lock<Value extends object>(value: Value): Value {
  const methods = value instanceof Date ? OF_DATE : value instanceof Map ? OF_MAP : value instanceof Set && OF_SET;
  return methods ? Object.defineProperties(value, methods) : value;
}
