import { source } from 'brocsmith';
import { frontMatter, layouts, metadata } from 'brocsmith/nodes';
import { failure, Project, page } from './project.js';

/** The pages in src/ through the layouts in layouts/. */
export function withLayouts(options, data = {}) {
  return source('src').pipe(frontMatter).pipe(metadata, data).pipe(layouts, options);
}

/** One page through the first of `templates`, which are by their path in layouts/. */
export async function render(templates, { fields = {}, body = '', options, data } = {}) {
  const inFolder = Object.entries(templates).map(([path, text]) => [`layouts/${path}`, text]);
  const project = new Project({
    ...Object.fromEntries(inFolder),
    'src/a.html':
      typeof fields === 'string'
        ? `---\nlayout: ${Object.keys(templates)[0]}\n${fields}\n---\n${body}`
        : page({ layout: Object.keys(templates)[0], ...fields }, body),
  });
  return (await project.build(withLayouts(options, data))).files['a.html'];
}

/** `file:line` and the first line of the reason, for a build that must fail. */
export async function problem(build) {
  const { path, line, reason } = await failure(build);
  return `${path}:${line} ${reason.split('\n')[0]}`;
}
