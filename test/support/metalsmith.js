import { join } from 'node:path';
import fs from 'fs-extra';
import { Project, ROOT } from './project.js';

/** A project that finds Metalsmith and its plugins in this checkout. */
export function withPlugins(files) {
  const project = new Project(files);
  fs.symlinkSync(fs.realpathSync(join(ROOT, 'node_modules')), project.path('node_modules'), 'junction');
  return project;
}

/** What Metalsmith's own command makes of a copy of the project, byte for byte. */
export async function builtByMetalsmith(project, destination, ...args) {
  const copy = withPlugins();
  const isOwn = (file) => !['node_modules', '.brocsmith', destination].some((name) => file === project.path(name));
  fs.copySync(project.cwd, copy.cwd, { filter: isOwn });
  const { code, stderr } = await copy.node([join(ROOT, 'node_modules', 'metalsmith', 'bin', 'metalsmith'), ...args]);
  if (code !== 0) throw new Error(stderr);
  return copy.contents(destination, 'latin1');
}
