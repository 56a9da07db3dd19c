import { escapeHtml } from './index.js';

/** Marks the link that `toc` adds to a heading. */
export const ANCHOR = 'data-heading-anchor';

const ANCHORS = new RegExp(`<a class="heading-anchor" [^<>]* ${ANCHOR}></a>`, 'g');

/** The link is empty, so whatever takes the text of a page takes none of it. */
export const anchorTo = (id: string, label: string): string =>
  `<a class="heading-anchor" href="#${escapeHtml(id)}" aria-label="${escapeHtml(label)}" ${ANCHOR}></a>`;

/** A piece of a page as it is shown elsewhere. */
export const withoutAnchors = (html: string): string => (html.includes(ANCHOR) ? html.replace(ANCHORS, '') : html);
