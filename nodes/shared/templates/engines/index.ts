import { BuildError, type Context, didYouMean } from 'brocsmith';
import { findPeer, requirePeer } from '../../libraries/peer.js';
import type { EngineMaker } from '../engine.js';
import { ENGINE_NAMES, type EngineName, engineNamed } from '../registry.js';
import type { Template } from '../template.js';
import handlebars from './handlebars/index.js';
import jstransformer from './jstransformer.js';
import liquid from './liquid/index.js';
import mustache from './mustache.js';
import nunjucks from './nunjucks/index.js';
import pug from './pug.js';

export { BUILT_IN } from '../helpers/index.js';

/** An engine loads its library when it is made, and no sooner. `peer` is a library that the project installs. */
const ENGINES: Record<EngineName, { make: EngineMaker<never>; peer?: string }> = {
  handlebars: { make: handlebars },
  nunjucks: { make: nunjucks },
  liquid: { make: liquid, peer: 'liquidjs' },
  pug: { make: pug, peer: 'pug' },
  mustache: { make: mustache, peer: 'mustache' },
};

/** How to make the engine `wanted` for `template`. Asking records the version of a peer. */
export function findEngine(
  wanted: string | object,
  { path, input }: Template,
  ctx: Context,
): { make: EngineMaker<never>; peer?: unknown } {
  if (typeof wanted !== 'string') return { make: jstransformer, peer: wanted };
  const name = engineNamed(wanted);
  if (name) {
    const { make, peer } = ENGINES[name];
    return { make, peer: peer && requirePeer(ctx, peer, path) };
  }
  const transformer = `jstransformer-${wanted.replace(/^jstransformer-/, '')}`;
  if (findPeer(ctx, transformer)) return { make: jstransformer, peer: requirePeer(ctx, transformer, path) };
  const reason = wanted
    ? `There is no template engine "${wanted}".${didYouMean(wanted, ENGINE_NAMES)} Set the option "engine" to one of ${ENGINE_NAMES.join(', ')}, or install a transformer with: npm install ${transformer}`
    : 'This template has no extension that tells its engine. Set the option "engine".';
  throw new BuildError(reason, { path, input });
}
