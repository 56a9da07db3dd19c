import type { Chosen, Filter } from './messages.js';
import { element } from './results.js';

/** In an address, a choice is `filter=tags:Birds`. */
const PARAMETER = 'filter';

export function chosenIn(parameters: URLSearchParams): Chosen {
  const choices = parameters.getAll(PARAMETER).map((each) => /^([^:]+):(.+)$/.exec(each)?.slice(1));
  return Object.fromEntries(choices.filter((choice) => choice !== undefined));
}

export function writeChosen(chosen: Chosen, parameters: URLSearchParams): void {
  parameters.delete(PARAMETER);
  for (const [name, value] of Object.entries(chosen)) parameters.append(PARAMETER, `${name}:${value}`);
}

/** Shows a menu for each filter that has values. `texts` are the template's. */
export function showFilters(box: HTMLElement, filters: readonly Filter[], chosen: Chosen, texts: DOMStringMap): void {
  // The menus are kept from answer to answer, since a visitor may be stepping through one.
  const labels = new Map([...box.querySelectorAll('select')].map((menu) => [menu.name, menu.parentElement]));
  for (const label of labels.values()) if (label) label.hidden = true;
  for (const { name, values } of filters) {
    const title = texts[`by${name.replace(/^./, (first) => first.toUpperCase())}`] ?? name;
    const label =
      labels.get(name) ??
      box.appendChild(element('label', {}, element('span', {}, title), element('select', { name })));
    const options = values.map(
      ([value, count]) => new Option(`${value} (${count})`, value, false, chosen[name] === value),
    );
    label.querySelector('select')?.replaceChildren(new Option(texts.any, ''), ...options);
    label.hidden = values.length === 0;
  }
}
