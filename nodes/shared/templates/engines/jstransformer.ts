import { resolve } from 'node:path';
import type { Data } from 'brocsmith';
import { lazily } from '../../libraries/lazily.js';
import { withUnixLines } from '../../text/lines.js';
import type { EngineSettings } from '../engine.js';
import { failure } from '../failure.js';
import type { Engine } from '../rendering.js';
import { functionsFor } from './functions.js';

interface Output {
  body: string;
  dependencies: string[];
}

interface Transformer {
  can(method: string): boolean;
  render(text: string, options: Data, locals: Data): Output;
  renderAsync(text: string, options: Data, locals: Data): Promise<Output>;
}

const normalize = lazily<(transformer: unknown) => Transformer>('jstransformer');

/** Transformers share no form of error. These are the usual ways to tell a line. */
function lineOf(error: Error & { line?: unknown; lineno?: unknown }, filename: string | undefined): number | undefined {
  const named = filename && error.message?.startsWith(`${filename}:`) && error.message.slice(filename.length + 1);
  return Number.parseInt(String(error.line ?? error.lineno ?? named), 10) || undefined;
}

export default function jstransformer(settings: EngineSettings, peer: Data): Engine {
  const transformer = normalize()(peer.default ?? peer);
  return {
    render(template, rendering) {
      const { templates, ctx, context } = rendering;
      const folder = template.input === undefined ? undefined : templates.folder;
      const filename = folder === undefined ? undefined : resolve(ctx.cwd, folder, template.path);
      // A transformer reads includes from the disk, and few say which. So the page depends on the whole folder.
      const leavesFolder = ctx.memo('all templates', () => templates.readAll().some((text) => text.includes('../')));
      // What it includes from elsewhere cannot be known, so such a page is rendered in every build.
      if (leavesFolder) settings.calls.giveUp();
      const finish = ({ body, dependencies }: Output): string => {
        for (const path of dependencies) ctx.dependOn(path);
        return body;
      };
      const fail = (error: unknown): never => {
        throw failure(error, template, lineOf(error as Error, filename));
      };
      // Transformers copy their locals, or look at them later, so laziness would gain nothing.
      const locals = { ...functionsFor(settings, rendering), ...context };
      const args = [withUnixLines(template.text), { filename, ...settings.options }, locals] as const;
      try {
        if (transformer.can('render')) return finish(transformer.render(...args));
        return Promise.resolve(transformer.renderAsync(...args)).then(finish, fail);
      } catch (error) {
        return fail(error);
      }
    },
  };
}
