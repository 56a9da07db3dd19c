import { join, sep } from 'node:path';
import broccoli from 'broccoli';
import Filter from 'broccoli-persistent-filter';
import Plugin from 'broccoli-plugin';
import fs from 'fs-extra';
import { afterTest } from './project.js';

/** Turns `.txt` into upper-case `.up`, and notes in `log` what it worked on. Refuses a file that says "wrong". */
export class Shout extends Filter {
  constructor(input, log = []) {
    super(input, { extensions: ['txt'], targetExtension: 'up' });
    this.log = log;
  }

  processString(text, path) {
    this.log.push(path);
    const line = text.split('\n').indexOf('wrong') + 1;
    if (line > 0) throw Object.assign(new Error('That is wrong.'), { line, column: 0 });
    return text.toUpperCase();
  }
}

/** A plugin whose `build` is a function of the instance. */
export class Inline extends Plugin {
  builds = 0;

  constructor(inputs, build, options) {
    super(inputs, options);
    this.action = build;
  }

  build(changes) {
    this.builds++;
    return this.action(this, changes);
  }
}

function filesIn(folder) {
  return fs.readdirSync(folder).flatMap((name) => {
    const file = join(folder, name);
    return fs.statSync(file).isDirectory() ? filesIn(file) : [file];
  });
}

/** Broccoli's own builder, as a function that builds and gives the files, byte for byte. */
export function underBroccoli(node) {
  const builder = new broccoli.Builder(node);
  afterTest(() => builder.cleanup());
  return async () => {
    await builder.build();
    const { outputPath } = builder;
    const pathOf = (file) => file.slice(outputPath.length + 1).replaceAll(sep, '/');
    return Object.fromEntries(filesIn(outputPath).map((file) => [pathOf(file), fs.readFileSync(file, 'latin1')]));
  };
}
