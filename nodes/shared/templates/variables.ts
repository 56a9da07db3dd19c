/** What a template sees. Nothing is copied, so a page depends only on the names that its templates ask for. */
import { types } from 'node:util';
import type { Data } from 'brocsmith';

/** Where variables come from. */
export interface Source {
  /** The same for all pages that share these variables. */
  readonly id?: string | undefined;
  /** `undefined` leaves the name to whatever lies beneath. */
  own(name: string): unknown;
  ownNames(): string[];
}

/** A variable that was set to nothing, which is not to show the one beneath. */
const HIDDEN = Symbol('hidden');
const VARIABLES = Symbol('variables');

/** The keys of an object as variables. */
export class Fields implements Source {
  /** So that a list or an object is the same one for each read. */
  #objects: Map<string, unknown> | undefined;

  constructor(private readonly fields: Data) {}

  own(name: string): unknown {
    if (name in Object.prototype && !Object.hasOwn(this.fields, name)) return undefined;
    const value = this.#objects?.get(name) ?? this.fields[name];
    if (typeof value === 'object') this.#objects = (this.#objects ?? new Map()).set(name, value);
    return value;
  }

  ownNames(): string[] {
    return Object.keys(this.fields);
  }
}

const handler: ProxyHandler<Variables> = {
  get(variables, key) {
    if (typeof key !== 'string') return key === VARIABLES ? variables : undefined;
    const value = variables.get(key);
    return value === undefined && key === 'toString' ? Object.prototype.toString : value;
  },
  has: (variables, key) => typeof key === 'string' && variables.get(key) !== undefined,
  ownKeys: (variables) => [...new Set([...variables.ownNames(), ...(variables.shared?.ownNames() ?? [])])],
  getPrototypeOf: () => Object.prototype,
  getOwnPropertyDescriptor(variables, key) {
    const value = typeof key === 'string' ? variables.get(key) : undefined;
    return value === undefined ? undefined : { value, enumerable: true, configurable: true, writable: true };
  },
  set(variables, key, value) {
    variables.set(String(key), value);
    return true;
  },
};

/**
 * The variables of one template on one page: those of `source`, which may differ from page to page, over those that
 * pages have in common. What a template sets goes no further.
 */
export class Variables implements Source {
  #assigned: Map<string, unknown> | undefined;
  #view: Data | undefined;

  constructor(
    private readonly source: Source,
    readonly shared?: Source,
  ) {}

  /** The variables of which `value` is the view, if it is one. */
  static behind(value: unknown): Variables | undefined {
    return types.isProxy(value) ? (value as { [VARIABLES]?: Variables })[VARIABLES] : undefined;
  }

  /** New variables with the keys of `object` beneath them. */
  static over(object: Data): Variables {
    return Variables.behind(object)?.inner() ?? new Variables(new Fields(object));
  }

  /** As an object, for code that needs one. */
  get view(): Data {
    this.#view ??= new Proxy(this, handler) as Data;
    return this.#view;
  }

  inner(): Variables {
    return new Variables(this, this.shared);
  }

  own(name: string): unknown {
    const value = this.#assigned?.get(name);
    return value === undefined ? this.source.own(name) : value;
  }

  ownNames(): string[] {
    return [...this.source.ownNames(), ...(this.#assigned?.keys() ?? [])];
  }

  get(name: string): unknown {
    const value = this.own(name);
    if (value === undefined) return this.shared?.own(name);
    return value === HIDDEN ? undefined : value;
  }

  set(name: string, value: unknown): void {
    this.#assigned ??= new Map();
    this.#assigned.set(name, value === undefined ? HIDDEN : value);
  }
}
