/** Draws each diagram in the place of its source, in colours that suit the page. A diagram with a mistake stays text. */

/** Light text means a dark page, however the site switches its theme. */
function isDark(element: Element): boolean {
  const canvas = document.createElement('canvas').getContext('2d');
  if (!canvas) return false;
  canvas.fillStyle = getComputedStyle(element).color;
  canvas.fillRect(0, 0, 1, 1);
  const [red = 0, green = 0, blue = 0] = canvas.getImageData(0, 0, 1, 1).data;
  return red + green + blue > 384;
}

async function start(): Promise<void> {
  const sources = new Map(
    [...document.querySelectorAll('.markdown-diagram')].map((box) => [
      box,
      box.querySelector('pre')?.textContent ?? '',
    ]),
  );
  const [first] = sources.keys();
  if (!first) return;
  const { default: mermaid } = await import('mermaid');
  let [drawn, count, turn]: [string | undefined, number, Promise<void>] = [undefined, 0, Promise.resolve()];

  async function draw(theme: 'dark' | 'default'): Promise<void> {
    if (theme === drawn) return;
    drawn = theme;
    mermaid.initialize({ startOnLoad: false, securityLevel: 'strict', suppressErrorRendering: true, theme });
    for (const [box, source] of sources) {
      try {
        box.innerHTML = (await mermaid.render(`markdown-diagram-${count++}`, source)).svg;
        const picture = box.querySelector('svg');
        // Without an `accTitle`, the source is all that a screen reader can be told.
        if (!picture?.hasAttribute('aria-labelledby')) picture?.setAttribute('aria-label', source);
      } catch (error) {
        console.error(error);
      }
    }
  }
  const redraw = (): void => {
    turn = turn.then(() => draw(isDark(first) ? 'dark' : 'default'));
  };
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', redraw);
  for (const element of [document.documentElement, document.body])
    new MutationObserver(redraw).observe(element, { attributes: true });
  redraw();
}

if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', start);
else start();
