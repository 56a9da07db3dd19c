import type { Data } from 'brocsmith';
import { type Frame, library, type Runtime } from './library.js';

const LOOP_KEYS = new Map(
  ['index', 'index0', 'revindex', 'revindex0', 'first', 'last', 'length'].map((key) => [`loop.${key}`, key]),
);

let made: Runtime['Frame'] | undefined;

/** Each turn of a loop sets seven keys of `loop`. Nunjucks splits their names every time, which is a tenth of a list page. */
export function frameClass(): Runtime['Frame'] {
  made ??= class LoopFrame extends library().runtime.Frame {
    override set(name: string, value: unknown, resolvesUp?: boolean): void {
      const key = LOOP_KEYS.get(name);
      const loop = key && (this.variables.loop as Data | undefined);
      if (loop) loop[key] = value;
      else super.set(name, value, resolvesUp);
    }

    override push(isolatesWrites?: boolean): Frame {
      return new LoopFrame(this, isolatesWrites);
    }
  };
  return made;
}
