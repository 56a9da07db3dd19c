/**
 * `init`, `eject` and `add`. Unlike the other commands they build nothing, and write into the user's own files. So each works
 * out all that it would write, and checks what is in the way, before it writes anything.
 */
import type { Command } from '../command.js';

/** The commands that write files into a project. */
export const SCAFFOLD_COMMANDS: Record<string, Command> = {
  init: {
    takes: '[dir]',
    help: 'write a starter site into a folder, by default this one; no file is overwritten',
    flags: {
      template: { value: 'name', help: 'blog, the default, or docs' },
      deploy: { value: 'host', help: 'github: add a workflow that publishes on GitHub Pages' },
    },
    run: async (args) => (await import('./init.js')).init(args),
  },
  eject: {
    takes: '[path]',
    help: 'copy a file of the theme into theme/, or with no path all of it and its graph; no file is overwritten',
    flags: {},
    run: async (args) => (await import('./eject.js')).eject(args),
  },
  add: {
    takes: '<component>',
    help: 'copy a component, by name or by its folder, into the site with what it requires',
    flags: {
      from: { value: 'folder', help: 'a folder of components to look in before those of brocsmith' },
      force: { help: 'replace a copy that was edited or is newer' },
    },
    run: async (args) => (await import('./add.js')).add(args),
  },
};
