/** What a theme's options come to: its folders, its languages, and the features that are on. */
import { posix } from 'node:path';
import { type Input, merge, type Node, type Pattern, source } from 'brocsmith';
import { Notices } from './notices.js';
import { languagesOf, type ThemeOptions } from './options.js';
import { type ThemeFiles, themeFiles } from './theme-files.js';

const CARD_PACKAGES = ['@takumi-rs/wasm', '@fontsource/noto-sans'];
/** What a project has beside its pages, if they lie in its own folder. */
const PROJECT_FILES = ['{package,package-lock,tsconfig}.json', '*.lock', 'pnpm-*.yaml', '[Bb]rocfile.*'];

/** A theme while its graph is made. */
export interface Theme {
  options: ThemeOptions;
  /** Whether the build is one to publish. */
  production: boolean;
  /** The codes of the site's languages. */
  codes: string[];
  files: ThemeFiles;
  /** The pages as they were typed. */
  written: Node;
  /** The features that need optional peers, and whether each is on. */
  has: Record<'highlight' | 'images' | 'cards', boolean>;
  /** A tree without files, which says what the user should know. */
  notices: Node;
}

/** The globs of what lies in the folder of pages, and is read for another purpose. */
function othersIn(pages: string, options: ThemeOptions): string[] {
  const folders = ['theme', options.public ?? 'public', options.data ?? 'data'].filter(
    (each) => typeof each === 'string',
  );
  const within = folders.map((each) => posix.relative(pages, each)).filter((path) => path && !path.startsWith('..'));
  const isProject = posix.relative(pages, '.') === '';
  return ['**/node_modules/**', ...within.map((path) => `${path}/**`), ...(isProject ? PROJECT_FILES : [])];
}

/** A folder that an option names, which must exist, or else the `usual` one, which need not. */
export function projectFolder(given: Input | false | undefined, usual: string, encoding?: string): Input {
  if (given !== undefined && typeof given !== 'string') return given || [];
  return source(given ?? usual, { optional: given === undefined, dotfiles: false, encoding });
}

/** `ignore` and `keep` are for the folder of pages, whose hidden files stay out unless a host needs them. */
export function openTheme(name: string, options: ThemeOptions, ignore: string[] = [], keep?: Pattern): Theme {
  const { source: pages = 'src', encoding, env = process.env.BROCSMITH_ENV } = options;
  const production = env !== 'development';
  const files = themeFiles(name);
  const notices = new Notices(name, options.url, production);
  const has = {
    highlight: notices.isOn(options.highlight, 'colours in code', 'shiki'),
    images: notices.isOn(options.images, 'photos in several sizes', 'sharp'),
    cards: Boolean(options.url) && notices.isOn(options.cards && true, 'sharing pictures', ...CARD_PACKAGES),
  };
  return {
    options,
    production,
    codes: languagesOf(options).map(({ code }) => code),
    files,
    written:
      typeof pages === 'string'
        ? source(pages, { dotfiles: false, ignore: [...othersIn(pages, options), ...ignore], keep, encoding })
        : merge(pages),
    has,
    notices: notices.asNode(),
  };
}
