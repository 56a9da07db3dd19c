/** Every command with its flags. A command's code is loaded only when it is run. */
import type { Command, Flag } from './command.js';
import { SCAFFOLD_COMMANDS } from './scaffold/commands.js';

export const COMMON_FLAGS: Record<string, Flag> = {
  cwd: { value: 'folder', help: "where relative paths start (default: the Brocfile's folder)" },
  'brocfile-path': { value: 'file', help: 'the Brocfile to use (default: the nearest one)' },
  theme: { value: 'name', help: 'blog or docs, in place of a Brocfile' },
  source: { value: 'folder', help: 'with --theme, the folder of pages (default: src)' },
  url: { value: 'address', help: 'with --theme, where the site is published' },
  environment: {
    value: 'name',
    short: 'e',
    help: "the Brocfile's env (default: production, or development for serve and --watch)",
  },
  prod: { help: 'the same as --environment production' },
  dev: { help: 'the same as --environment development' },
  'no-cache': { help: 'neither read nor write cached results' },
  verbose: { help: 'show the time of each step, every warning, and stack traces' },
  help: { short: 'h', help: 'show this help' },
  version: { short: 'v', help: 'show the version' },
};

const POLL: Flag = {
  value: 'ms',
  optional: true,
  help: 'look for changes, where the file system sends no events (default: every 300 ms)',
};

export const COMMANDS: Record<string, Command> = {
  build: {
    takes: '[target]',
    help: 'build into a folder',
    flags: {
      'output-path': { value: 'folder', short: 'o', help: 'the same as [target] (default: dist)' },
      watch: { short: 'w', help: 'build again whenever something changes' },
      poll: POLL,
      strict: { help: 'fail on any warning' },
    },
    run: async (args) => (await import('./build.js')).build(args),
  },
  serve: {
    takes: '',
    help: 'serve the site from memory, rebuild it and reload the browser',
    flags: {
      port: { value: 'number', short: 'p', help: 'the port to listen on; 0 picks a free one (default: 4200)' },
      host: { value: 'name', help: 'the name or address to listen on (default: localhost)' },
      'allowed-host': { value: 'name', help: 'a name that a proxy or port forwarder uses; may be repeated' },
      'no-watch': { help: 'do not rebuild when something changes' },
      poll: POLL,
      ssl: { help: 'serve HTTPS' },
      'ssl-key': { value: 'file', help: 'the private key (default: ssl/server.key)' },
      'ssl-cert': { value: 'file', help: 'the certificate (default: ssl/server.crt)' },
    },
    run: async (args) => (await import('./serve.js')).serve(args),
  },
  explain: {
    takes: '<path>',
    help: 'show where an output file came from, and why it was last built',
    flags: {},
    run: async (args) => (await import('./explain.js')).explain(args),
  },
  graph: {
    takes: '',
    help: 'print the graph of nodes',
    flags: { format: { value: 'name', help: 'text, mermaid or dot (default: text)' } },
    run: async (args) => (await import('./graph.js')).graph(args),
  },
  ...SCAFFOLD_COMMANDS,
};
