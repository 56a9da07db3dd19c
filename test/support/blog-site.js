import { source } from 'brocsmith';
import { frontMatter, markdown, metadata } from 'brocsmith/nodes';
import { SaxesParser } from 'saxes';
import { Project, page } from './project.js';

export const PNG = Buffer.from([137, 80, 78, 71, 13, 10, 26, 10, 0, 0, 255, 254]);

/** A project whose `src` holds `pages`, and whose `layouts` holds `templates`. */
export function site(pages, templates = {}) {
  const inFolder = (folder, files) => Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]);
  return new Project(Object.fromEntries([...inFolder('src', pages), ...inFolder('layouts', templates)]));
}

/** The start of every pipeline. */
export const rendered = (about = { url: 'https://example.com' }) =>
  source('src').pipe(frontMatter).pipe(metadata, { site: about }).pipe(markdown);

export const urlsIn = (html) => [...html.matchAll(/(?:href|src)="([^"]*)"/g)].map(([, url]) => url);

/** Reads XML with a parser that refuses whatever is not well-formed. Gives its elements in order. */
export function elementsOf(xml) {
  const parser = new SaxesParser({ xmlns: true });
  const elements = [];
  parser.on('opentag', ({ local, attributes }) => {
    const values = Object.entries(attributes).map(([name, { value }]) => [name, value]);
    elements.push({ name: local, text: '', ...Object.fromEntries(values) });
  });
  parser.on('text', (text) => {
    if (text.trim() !== '') elements.at(-1).text += text;
  });
  parser.write(xml).close();
  return elements;
}

export const textsOf = (xml, name) => elementsOf(xml).flatMap((element) => (element.name === name ? element.text : []));

export const LIST =
  '{{#with pagination}}{{number}}/{{total}} {{#each items}}{{title}}{{/each}} <{{previous.url}} >{{next.url}}{{/with}}';
export const posts = (count, fields = () => ({})) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, index) => [
      `posts/${index + 1}.md`,
      page({ title: 'abcdefg'[index], date: `2026-01-0${index + 1}`, ...fields(index) }, `Post ${index + 1}`),
    ]),
  );
export const lists = ({ files }) =>
  Object.fromEntries(Object.entries(files).filter(([path]) => !path.startsWith('posts/')));
