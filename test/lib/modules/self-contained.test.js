import assert from 'node:assert/strict';
import { runInNewContext } from 'node:vm';
import { isSelfContained } from '../../../build/lib/modules/reach.js';

const made = (text, around = '') => new Function(`${around}; return (${text});`)();
const exported = async (code) => (await import(`data:text/javascript,${encodeURIComponent(code)}`)).default;

describe('isSelfContained', () => {
  for (const text of [
    '(html) => Math.ceil(String(html).split(" ").length / 200)',
    '(a, b) => b.date - a.date',
    'function () { return [...arguments].slice(0, -1).join(""); }',
    'function last(list) { return list[list.length - 1] ?? list[0]; }',
    '({ shout(text) { return text.toUpperCase(); } }).shout',
    'async ({ title, tags = [] }) => JSON.stringify({ title, tags: tags.filter(Boolean) })',
    '(items) => { let sum = 0; for (const { n } of items) sum += n; return sum === 0 ? undefined : sum; }',
    '(date) => date.getUTCFullYear() + encodeURIComponent(date.toISOString().replace(/T.*/, ""))',
  ])
    it(`accepts ${text}`, () => assert.equal(isSelfContained(made(text)), true));

  for (const text of [
    '(n) => n * factor',
    '(n) => { { let factor = 1; } return n * factor; }',
    '(n = factor) => { var factor; return n; }',
    '() => ({ factor })',
    '() => typeof window',
    '() => Math.random()',
    '() => Math["random"]()',
    '() => { const { random } = Math; return random(); }',
    '() => new Date().getUTCFullYear()',
    '() => process.env.HOME',
    '() => this.name',
    'function () { return this.name; }',
    '() => arguments[0]',
    'function () { return arguments.callee.total; }',
    '() => import("node:fs")',
    '() => eval("1")',
    '(s) => s.constructor.constructor("return 1")()',
    '(s, key) => s[key]',
    '({ constructor: made }) => made',
    '(s) => Object.getPrototypeOf(s)',
    '(a, b) => a.localeCompare(b)',
    '(n) => n.toLocaleString()',
    '(date) => date.getFullYear()',
    '() => new Error().stack',
    '() => RegExp.$1',
    '(s) => ++s.trim.count',
    '(s) => { [s.trim.last] = [s]; }',
    'function count() { return count.total; }',
    'class { static n = 1; }',
    'Math.abs',
    '((n) => n).bind(null)',
    'new Proxy((n) => n, {})',
  ])
    it(`refuses ${text}`, () => assert.equal(isSelfContained(made(text, 'let factor = 2')), false));

  it('refuses a global that the closure hides', async () => {
    assert.equal(isSelfContained(made('(n) => String(n)', 'const String = Date')), false);
    assert.equal(isSelfContained(new Function('o', 'with (o) return (n) => String(n)')({})), false);
    assert.equal(isSelfContained(await exported('const Math = {}; export default (n) => Math.abs(n)')), false);
    const imported = 'import { hostname as String } from "node:os"; export default () => String()';
    assert.equal(isSelfContained(await exported(imported)), false);
    assert.equal(isSelfContained(await exported('export default (n) => String(n)')), true);
  });

  it('refuses a global that is hidden further down', () => {
    const early = new Function('judge', 'const verdict = judge((n) => String(n)); const String = 1; return verdict;');
    assert.equal(early(isSelfContained), false);
  });

  it('accepts its own this in a module, where that is never the global object', async () => {
    assert.equal(isSelfContained(await exported('export default function title() { return this.title; }')), true);
    assert.equal(isSelfContained(await exported('export default (function () { return () => this.title; })()')), false);
  });

  it('refuses a function from another context', () => {
    assert.equal(isSelfContained(runInNewContext('(n) => n')), false);
  });

  it('accepts after Sass was loaded, which leaves a mark on Object', async () => {
    await import('sass');
    assert.equal(isSelfContained(made('(n) => n + 1')), true);
  });

  it('refuses while a built-in class has a method of the user', () => {
    Object.defineProperty(String.prototype, 'shout', { value: () => Math.random(), configurable: true });
    try {
      assert.equal(isSelfContained(made('(s) => s.shout()')), false);
    } finally {
      delete String.prototype.shout;
    }
  });
});
