/**
 * The edits that people make to a Brocfile, for any graph: a node is left out, used twice or swapped with the next,
 * or one of its options is removed or changed. They are applied to the calls of `pipe` that make the graph.
 */
import { BuildError, source } from 'brocsmith';
import fc from 'fast-check';

const NODE = Object.getPrototypeOf(source('any'));

/** `call` and `option` are taken modulo the number of calls, and of that call's options. */
export const tweaks = fc.array(
  fc.record({
    kind: fc.constantFrom('skip', 'twice', 'swap', 'swap', 'unset', 'change', 'change'),
    call: fc.nat(999),
    option: fc.nat(999),
  }),
  { maxLength: 2 },
);

/** With these options the user vouches for what a node's code does and reads, so its arguments must stay as they are. */
const PROMISES = ['cacheKey', 'reads', 'uses', 'volatile'];

const isPlain = (value) => Array.isArray(value) || value?.constructor === Object;

/** The way to each value in `options`, at any depth. */
function waysIn(options) {
  return Object.entries(options).flatMap(([key, value]) =>
    isPlain(value) ? waysIn(value).map((way) => [key, ...way]) : [[key]],
  );
}

function another(value) {
  if (typeof value === 'boolean') return !value;
  if (typeof value === 'number') return value + 1;
  // Globs, templates and names of files would mostly stop making sense.
  return typeof value === 'string'
    ? value.replace(/^[A-Z].*|\/$/s, (end) => (end === '/' ? '/in/' : `${end}!`))
    : value;
}

function altered(options, [key, ...rest], kind) {
  const copy = Array.isArray(options) ? [...options] : { ...options };
  if (rest.length > 0) copy[key] = altered(options[key], rest, kind);
  else if (kind === 'change' && another(copy[key]) !== copy[key]) copy[key] = another(copy[key]);
  else if (Array.isArray(copy)) copy.splice(Number(key), 1);
  else delete copy[key];
  return copy;
}

/** Runs `make` with each of its own calls of `pipe`, but not those inside a feature, going to `handle`. */
function withPipe(make, handle) {
  const { pipe } = NODE;
  let [calls, inside] = [0, false];
  NODE.pipe = function (...args) {
    if (inside) return pipe.apply(this, args);
    inside = true;
    try {
      return handle(this, args, calls++);
    } finally {
      inside = false;
    }
  };
  try {
    return make();
  } finally {
    NODE.pipe = pipe;
  }
}

/** The graph that `make` gives, with these tweaks. Without them, if a node refuses what they make of its options. */
export function tweaked(make, wanted) {
  if (wanted.length === 0) return make();
  const calls = [];
  const plain = withPipe(make, (input, [feature, ...args], index) => {
    const ways = waysIn(args);
    calls.push({ index, ways: ways.some((way) => PROMISES.includes(way[1])) ? [] : ways });
    return input.pipe(feature, ...args);
  });
  const byCall = new Map();
  for (const { kind, call, option } of wanted) {
    const fitting = kind === 'unset' || kind === 'change' ? calls.filter(({ ways }) => ways.length > 0) : calls;
    const chosen = fitting[call % fitting.length];
    if (chosen) byCall.set(chosen.index, { kind, way: chosen.ways[option % chosen.ways.length] });
  }
  let waiting;
  try {
    return withPipe(make, (input, [feature, ...given], index) => {
      const { kind, way } = byCall.get(index) ?? {};
      const args = kind === 'unset' || kind === 'change' ? altered(given, way, kind) : given;
      const apply = (node) => node.pipe(feature, ...args);
      const postponed = waiting?.input === input ? waiting.apply : (node) => node;
      waiting = kind === 'swap' ? { input, apply: (node) => postponed(apply(node)) } : undefined;
      if (kind === 'swap') return input;
      return postponed(kind === 'skip' ? input : apply(kind === 'twice' ? apply(input) : input));
    });
  } catch (error) {
    if (error instanceof BuildError) return plain;
    throw error;
  }
}
