/** The pages that the server shows when the site has none to show. */
import type { Problem } from '../watch/news.js';
import { html, type Markup } from './markup.js';

function notice(title: string, body: Markup): string {
  return html`<!doctype html>
<html lang="en"><head><meta name="viewport" content="width=device-width, initial-scale=1"><title>${title}</title>
<link rel="icon" href="data:,">
<style>:root { color-scheme: light dark; } body { max-width: 44rem; margin: 15vh auto; padding: 0 1rem; font: 16px/1.5 system-ui, sans-serif; } pre { white-space: pre-wrap; }</style>
</head><body><h1>${title}</h1>${body}</body></html>
`.text;
}

/** `home` is the path of the site's front page. */
export function notFoundPage(path: string, home: string): string {
  return notice(
    'Not found',
    html`<p>The build has no file for <code>${path}</code>. This page reloads when it has.</p>
${home !== '/' && html`<p>The site is served below <a href="${home}">${home}</a>, the path of <code>site.url</code>.</p>`}
<p><a href="${home}_brocsmith/">See what the build made.</a></p>`,
  );
}

export function failurePage({ title, place, reason }: Problem): string {
  return notice(title, html`<p>${place}</p><pre>${reason}</pre>`);
}
