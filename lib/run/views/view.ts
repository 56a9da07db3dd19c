import type { Data, Page } from '../../graph/context.js';
import type { Content } from '../../tree/content.js';
import type { Entry } from '../../tree/entry.js';
import type { Pattern } from '../../tree/glob.js';
import type { Follow } from '../../tree/value.js';
import type { Facet } from '../aspects.js';
import type { Draft } from '../draft.js';
import type { Scope } from '../scope.js';

/** The run that a view belongs to. */
export interface Host {
  /** Where reads go right now. Throws if the view may not be used at this time. */
  readonly scope: Scope;
  /** A new identity for a file that is made at `path`. */
  newId(path: string): string;
}

/** What the views of files, metadata and data ask of the `TreeView` that made them. */
export interface View {
  readonly host: Host;
  readonly slot: number;
  readonly draft: Draft;
  readonly writable: boolean;
  readonly follow: Follow;
  checkWritable(): void;
  touch(entry: Entry, facet?: Facet, key?: string): void;
  lookUp(path: string): Entry | undefined;
  has(path: string): boolean;
  require(path: string): Entry;
  find(id: string): Entry | undefined;
  list(pattern: Pattern): string[];
  text(entry: Entry, content?: Content): string;
  meta(id: string): Data;
  page(id: string): Page;
  readOnly(kept: object): unknown;
  read(path: string): string | undefined;
  set(path: string, value: unknown): void;
  remove(path: string): void;
}
