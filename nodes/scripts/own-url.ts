import type { Plugin } from 'esbuild';
import { encodePath } from '../shared/html/index.js';

/** What to `inject` for {@link ownUrlPlugin}. */
export const OWN_URL_MODULE = 'brocsmith:url';

/**
 * Gives `name` the URL of the running script: a classic one, one that is loaded as a module, or a worker. `stem` is the
 * script's path in the output, without its extension.
 */
export function ownUrlPlugin(stem: string, name = 'import.meta.url'): Plugin {
  const contents = `const scriptUrl = /* @__PURE__ */ (() => {
    if (typeof document === 'undefined') return globalThis.location?.href;
    const named = (script) => script.src.includes(${JSON.stringify(`${encodePath(stem)}.`)});
    return (document.currentScript ?? [...document.scripts].find(named))?.src || document.baseURI;
  })();
  export { scriptUrl as '${name}' };`;
  return {
    name: 'own URL',
    setup(build) {
      build.onResolve({ filter: /^brocsmith:url$/ }, () => ({ path: 'url', namespace: 'brocsmith' }));
      build.onLoad({ filter: /^/, namespace: 'brocsmith' }, () => ({ contents }));
    },
  };
}
