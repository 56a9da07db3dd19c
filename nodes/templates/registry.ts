import { BuildError, didYouMean } from 'brocsmith';
import type { Engine, EngineMaker, EngineSettings, Template } from './engine.js';

interface Listing {
  extensions: readonly string[];
  load(): Promise<{ default: EngineMaker }>;
}

const ENGINES = new Map<string, Listing>([
  ['handlebars', { extensions: ['hbs', 'handlebars', 'html'], load: () => import('./engines/handlebars.js') }],
]);

export function extensionOf(path: string): string {
  return /\.([^./]+)$/.exec(path)?.[1]?.toLowerCase() ?? '';
}

/** The engine that `name` stands for, by its name or one of its extensions. */
function engineNamed(name: string): string | undefined {
  return ENGINES.has(name) ? name : [...ENGINES].find(([, { extensions }]) => extensions.includes(name))?.[0];
}

/** What is wrong with `engine` as an option, if anything. */
export function problemWithEngine(engine: string): string | undefined {
  if (engineNamed(engine)) return undefined;
  return `There is no engine "${engine}".${didYouMean(engine, ENGINES.keys()) || ` The engines are ${[...ENGINES.keys()].join(', ')}.`}`;
}

/** The engines of one node, each loaded when a template first needs it. */
export class Engines {
  #loaded = new Map<string, Engine | Promise<Engine>>();

  /** `chosen` is for every template; without it, each template's extension decides. */
  constructor(
    private readonly chosen: string | undefined,
    private readonly settings: Omit<EngineSettings, 'builtIn'>,
  ) {}

  for({ path, input }: Template): Engine | Promise<Engine> {
    const wanted = this.chosen ?? extensionOf(path);
    const engine = this.#loaded.get(wanted) ?? this.#load(wanted, path, input);
    this.#loaded.set(wanted, engine);
    return engine;
  }

  #load(wanted: string, path: string, input: string | undefined): Promise<Engine> {
    const listing = ENGINES.get(engineNamed(wanted) ?? '');
    if (!listing)
      throw new BuildError(`No template engine is known for ".${wanted}". Name one with the option "engine".`, {
        path,
        input,
      });
    return Promise.all([listing.load(), import('./helpers/index.js')]).then(([{ default: make }, { BUILT_IN }]) => {
      const engine = make({ ...this.settings, builtIn: BUILT_IN });
      this.#loaded.set(wanted, engine);
      return engine;
    });
  }
}
