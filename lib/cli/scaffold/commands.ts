import type { Command } from '../command.js';

/** The commands that write files into a project. */
export const SCAFFOLD_COMMANDS: Record<string, Command> = {};
