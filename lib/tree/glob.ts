import { createRequire } from 'node:module';

/** One glob or several. A list may hold `!` negations; negations alone mean everything else. */
export type Pattern = string | readonly string[];

type Test = (path: string) => boolean;

/** All below a folder, or all there with some extensions. Most patterns are such, and are tested without the library. */
const SIMPLE = /^((?:[\w-]+\/)*)\*\*(?:\/\*(?:\.(\w+)|\.\{(\w+(?:,\w+)+)\})?)?$/;
/** What no tree has: an empty name, a dot or two for a folder, or a glob. */
const ODD_PATH = /(?:^|\/)\.{0,2}(?:\/|$)|\*/;

function compile(typed: string): Test {
  // People write `posts/**.html` for every HTML file below posts/.
  const glob = typed.replace(/^\.\//, '').replace(/(^|\/)\*\*(?=[^/*])/g, '$1**/*');
  if (glob === '**' || glob === '**/*') return () => true;
  const [, folder, one, several] = SIMPLE.exec(glob) ?? [];
  if (folder === undefined) return byLibrary(glob);
  const endings = (one ?? several)?.split(',').map((extension) => `.${extension}`) ?? [''];
  let full: Test | undefined;
  return (path) => {
    if (!ODD_PATH.test(path)) return path.startsWith(folder) && endings.some((ending) => path.endsWith(ending));
    full ??= byLibrary(glob);
    return full(path);
  };
}

function byLibrary(glob: string): Test {
  const { Minimatch } = createRequire(import.meta.url)('minimatch') as typeof import('minimatch');
  const compiled = new Minimatch(glob, { dot: true, nocomment: true, nonegate: true, platform: 'linux' });
  // A name with brackets matches itself.
  return (path) => path === glob || compiled.match(path);
}

function hits(rules: readonly { test: Test }[], path: string, usual: string): boolean {
  for (const { test } of rules) if (test(path) || (usual !== path && test(usual))) return true;
  return false;
}

function build(globs: readonly string[]): Test {
  const negates = (glob: string): boolean => glob.startsWith('!') && !glob.startsWith('!(');
  const rules = globs.map((glob) => ({
    keeps: !negates(glob),
    test: compile((negates(glob) ? glob.slice(1) : glob).normalize()),
  }));
  const [wanted, unwanted] = [rules.filter(({ keeps }) => keeps), rules.filter(({ keeps }) => !keeps)];
  const everything = wanted.length === 0 && unwanted.length > 0;
  return (path) => {
    // `POST.MD` is Markdown too, and an accent is the same letter in either Unicode form.
    const usual = /[^ -~]|\.[^./]*[A-Z][^./]*$/.test(path)
      ? path.normalize().replace(/\.[^./]+$/, (extension) => extension.toLowerCase())
      : path;
    return (everything || hits(wanted, path, usual)) && !hits(unwanted, path, usual);
  };
}

const tests = new Map<string, Test>();

/** A test for paths, as `ctx.each` applies `pattern`. Dotfiles match, and an extension matches in any letter case. */
export function matcher(pattern: Pattern): (path: string) => boolean {
  const globs: readonly unknown[] = Array.isArray(pattern) ? pattern : [pattern];
  if (!globs.every((glob) => typeof glob === 'string')) throw new Error('A pattern is a glob or a list of globs.');
  let test: Test | undefined;
  return (path) => {
    if (!test) {
      const key = JSON.stringify(globs);
      if (tests.size > 1000) tests.clear();
      test = tests.get(key) ?? build(globs);
      tests.set(key, test);
    }
    return test(path);
  };
}
