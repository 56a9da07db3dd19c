import type { Data, Place } from 'brocsmith';

/** The name in `uses` of a folder of components. */
export type Shelf = 'partials' | 'sections' | 'shipped';

/** A folder with a template, styles and scripts. It is plain data, handed from node to node. */
export interface Component {
  /** The name of its folder. */
  name: string;
  kind: 'partial' | 'section';
  shelf: Shelf;
  /** Its folder within the shelf. */
  folder: string;
  /** The path of its manifest within the shelf, if it has one. */
  manifest: string | undefined;
  /** All its files. These and the next two are paths from its folder. */
  files: string[];
  styles: string[];
  scripts: string[];
  requires: string[];
  /** What its templates need of the site, such as `data.maps`. */
  context: string[];
  /** The rules for a section of this type. */
  validation: Data | undefined;
  /** The names that its templates import or include. */
  includes: string[];
}

/** The component called `name`. A partial and a section may share a name, and then `kind` decides. */
export function componentNamed(
  components: readonly Component[],
  name: string,
  kind: Component['kind'],
): Component | undefined {
  const named = components.filter((component) => component.name === name.normalize());
  return named.find((component) => component.kind === kind) ?? named[0];
}

/** The line of a component's manifest that holds `text`. */
export function inManifest({ shelf, manifest }: Pick<Component, 'shelf' | 'manifest'>, text: string): Place {
  return { input: shelf, path: manifest, near: JSON.stringify(text) };
}
