// biome-ignore-all lint/correctness/noUnusedVariables: these scripts are joined, and the others call these functions.

function make(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/** Adds an element to the page whose inside neither takes the page's styles nor gives it any. */
function addToPage(tag: string, identity: string, style: string, inside: HTMLElement): void {
  const host = document.createElement(tag);
  host.dataset.shows = identity;
  const root = host.attachShadow({ mode: 'open' });
  // A sheet made by script is not subject to the page's security policy.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`:host { all: initial !important; } ${style}`);
  root.adoptedStyleSheets = [sheet];
  root.append(inside);
  document.documentElement.append(host);
}
