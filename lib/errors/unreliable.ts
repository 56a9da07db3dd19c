/** Stored or scanned contents turned out not to be what their hash says. The builder starts the build again. */
export class Unreliable extends Error {
  /** The source file that changed under us; none if the cache is damaged. */
  readonly file: string | undefined;

  constructor(file?: string) {
    super(file === undefined ? 'The cache is damaged.' : `${file} changed after the build had looked at it.`);
    this.file = file;
  }
}

/** Contents that are made on demand were needed at once. The build makes them, and repeats the step that asked. */
export class Unmade extends Unreliable {}
