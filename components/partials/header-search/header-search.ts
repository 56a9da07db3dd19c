/** A button that opens a search form over the page. The form submits to the search page, and `search` shows results under it. */

function setUp(toggle: HTMLButtonElement, overlay: HTMLDialogElement, input: HTMLInputElement): void {
  const show = (open: boolean): void => {
    overlay.classList.toggle('active', open);
    toggle.setAttribute('aria-expanded', String(open));
  };
  const open = (): void => {
    // A page that has a search field of its own needs no second one over it.
    const field = document.querySelector<HTMLInputElement>('.site-search .search-input') ?? input;
    if (field === input && !overlay.open) {
      overlay.showModal();
      show(true);
    }
    field.focus();
    field.select();
  };
  const close = (): void => {
    overlay.close();
    show(false);
    input.value = '';
    input.dispatchEvent(new Event('input'));
  };

  toggle.addEventListener('click', open);
  addEventListener('keydown', (event) => {
    // A keyboard without Latin letters has no K, so there the key in its place serves.
    const isK = /^[ -~]$/.test(event.key) ? /k/i.test(event.key) : event.code === 'KeyK';
    const isShortcut = (event.metaKey || event.ctrlKey) && !event.shiftKey && !event.altKey && isK;
    // A layout may hold one button for phones and one for wide screens, and only one of them answers.
    if (!isShortcut || event.defaultPrevented || overlay.parentElement?.getClientRects().length === 0) return;
    event.preventDefault();
    open();
  });
  overlay.addEventListener('keydown', (event) => {
    if (event.key !== 'Escape' || event.isComposing || event.keyCode === 229) return;
    // Left alone, a search field takes the first Escape to empty itself.
    event.preventDefault();
    close();
  });
  // Its contents fill the dialog, so what lands on the dialog itself was on its backdrop. A drag out of the field is not.
  let pressed: EventTarget | null = null;
  overlay.addEventListener('pointerdown', (event) => {
    pressed = event.target;
  });
  overlay.addEventListener('click', (event) => event.target === overlay && pressed === overlay && close());
  // A result on this very page only moves to its heading.
  overlay.addEventListener('click', ({ target, ctrlKey, metaKey, shiftKey }) => {
    if ((target as Element).closest('a') && !ctrlKey && !metaKey && !shiftKey) setTimeout(close);
  });
  overlay.addEventListener('close', () => overlay.open || close());
  overlay.querySelector('.header-search-close')?.addEventListener('click', close);
  input.form?.addEventListener('submit', (event) => {
    input.value = input.value.trim();
    if (input.value !== '') return;
    event.preventDefault();
    input.focus();
  });
  // Going back would otherwise restore the page with the overlay open.
  addEventListener('pagehide', close);
}

function start(): void {
  for (const root of document.querySelectorAll('.header-search')) {
    const [toggle, overlay, input] = [
      root.querySelector('button'),
      root.querySelector('dialog'),
      root.querySelector('input'),
    ];
    if (toggle && overlay && input) setUp(toggle, overlay, input);
  }
}

if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', start);
else start();
